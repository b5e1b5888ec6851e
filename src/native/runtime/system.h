/* Raw system calls. They leave errno alone, and no mock, sanitizer or missing libc gets in their way. */

#if defined(__x86_64__)
enum { READ = 0, CLOSE = 3, LSEEK = 8, MMAP = 9, PWRITE = 18, GETPID = 39, UNAME = 63, FLOCK = 73,
       FTRUNCATE = 77, GETUID = 102, GETGID = 104, GETEUID = 107, GETEGID = 108, OPENAT = 257,
       MKDIRAT = 258, READLINKAT = 267, PRLIMIT = 302, PAGE = 4096 };

static inline long call6(long number, long a, long b, long c, long d, long e, long f) {
  register long r10 __asm__("r10") = d, r8 __asm__("r8") = e, r9 __asm__("r9") = f;
  __asm__ volatile("syscall" : "+a"(number) : "D"(a), "S"(b), "d"(c), "r"(r10), "r"(r8), "r"(r9)
                   : "rcx", "r11", "memory");
  return number;
}
#elif defined(__aarch64__)
enum { READ = 63, CLOSE = 57, LSEEK = 62, MMAP = 222, PWRITE = 68, GETPID = 172, UNAME = 160, FLOCK = 32,
       FTRUNCATE = 46, GETUID = 174, GETGID = 176, GETEUID = 175, GETEGID = 177, OPENAT = 56,
       MKDIRAT = 34, READLINKAT = 78, PRLIMIT = 261, PAGE = 65536 };

static inline long call6(long number, long a, long b, long c, long d, long e, long f) {
  register long x8 __asm__("x8") = number, x0 __asm__("x0") = a, x1 __asm__("x1") = b, x2 __asm__("x2") = c,
                x3 __asm__("x3") = d, x4 __asm__("x4") = e, x5 __asm__("x5") = f;
  __asm__ volatile("svc 0" : "+r"(x0) : "r"(x8), "r"(x1), "r"(x2), "r"(x3), "r"(x4), "r"(x5) : "memory");
  return x0;
}
#endif

/* A failure is the negated error number. Arguments that are left out are zero. */
#define CALL(...) CALL_PADDED(__VA_ARGS__, 0, 0, 0, 0, 0, 0, 0)
#define CALL_PADDED(number, a, b, c, d, e, f, ...) \
  call6(number, (long)(a), (long)(b), (long)(c), (long)(d), (long)(e), (long)(f))

enum { ENOENT = 2, EWOULDBLOCK = 11 };
enum { AT_FDCWD = -100, O_RDWR = 02, O_CREAT = 0100, O_CLOEXEC = 02000000, SEEK_END = 2 };
enum { LOCK_EX = 2, LOCK_NB = 4, RLIMIT_FSIZE = 1 };
enum { READ_WRITE = 3, MAP_SHARED = 1, MAP_PRIVATE = 2, MAP_FIXED = 0x10, MAP_ANONYMOUS = 0x20 };
