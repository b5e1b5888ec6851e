CFLAGS = -O2 -Wall

test: test/roman
	test/roman

test/roman: test/roman.o roman.o
test/roman.o roman.o: roman.h

clean:
	rm -f *.o test/*.o test/roman

.PHONY: test clean
