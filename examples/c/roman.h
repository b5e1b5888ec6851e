/* The value of a Roman numeral, or -1 if the text is none. */
int from_roman(const char *text);
