/*
 * Linked into each covered program and shared library. At start-up it maps a file over the probe bytes, so
 * the kernel saves every hit however the process ends. src/data/native-hits.ts describes the file.
 * Whatever fails, the program runs on with the bytes that it was linked with.
 */
#include "system.h"

#include "hits-folder.h"

#define HIDDEN __attribute__((visibility("hidden")))

/* One for each module, from probe-bytes.ts. The last three are distances from the record. */
struct unit {
  char id[20];
  unsigned probes;
  long bytes, data_dir, plan_folder;
};
#define FIELD(unit, name) ((char *)(unit) + (unit)->name)

extern const struct unit __start_mincov_units[] __attribute__((weak)) HIDDEN;
extern const struct unit __stop_mincov_units[] __attribute__((weak)) HIDDEN;
#define EACH(unit) (const struct unit *unit = __start_mincov_units; unit < __stop_mincov_units; unit++)

static struct __attribute__((aligned(PAGE))) {
  char magic[16];
  unsigned version, units, table;
  int unfinished;
  char program[PATH_SIZE];
} header;

/* How a process is counted among the unfinished. The program shares its own with its libraries. */
struct life {
  int *unfinished;
  long pid;
  int is_counted;
};
#ifdef SHARED_LIBRARY
extern struct life __mincov_life __attribute__((weak));
static struct life own_life;
#define LIFE (&__mincov_life ? &__mincov_life : &own_life)
#else
struct life __mincov_life;
#define LIFE (&__mincov_life)
#endif

/* As in endings.ts. */
enum event { STARTED, LEAVING, STAYING };

HIDDEN void __mincov_mark(enum event event) {
  struct life *life = LIFE;
  if (!life->unfinished) return;
  long pid = CALL(GETPID);
  if (pid != life->pid) {
    /* A child of vfork shares our memory, and others that fork for us end where we cannot see it. */
    if (event != STARTED) return;
    life->pid = pid;
    life->is_counted = 0;
  }
  int counts = event != LEAVING;
  int counted = __atomic_exchange_n(&life->is_counted, counts, __ATOMIC_RELAXED);
  __atomic_fetch_add(life->unfinished, counts - counted, __ATOMIC_RELAXED);
}

static long room_for(const struct unit *unit) {
  return (unit->probes + PAGE - 1L) & -(long)PAGE;
}

static unsigned long mix(unsigned long hash, const char *bytes, long size) {
  for (long at = 0; at < size; at++) hash = (hash ^ (unsigned char)bytes[at]) * 0x100000001b3;
  return hash;
}

/* Tells builds, users and machines apart, so that hits folders can be copied into one. */
static unsigned long hash_identity(long user) {
  char text[6 * 65];
  unsigned long hash = mix(user, text, CALL(UNAME, text) ? 0 : sizeof text);
  long boot = CALL(OPENAT, AT_FDCWD, "/proc/sys/kernel/random/boot_id", O_CLOEXEC);
  hash = mix(hash, text, CALL(READ, boot, text, sizeof text));
  CALL(CLOSE, boot);
  for EACH(unit) hash = mix(hash, unit->id, sizeof unit->id);
  return mix(hash, header.program, sizeof header.program);
}

static int put(long file, const void *bytes, long size, long at) {
  return CALL(PWRITE, file, bytes, size, at) == size;
}

/* Every mapped page is written first: a store to a hole in a file on a full disk would raise SIGBUS. */
static int fill(long file) {
  long at = PAGE, entry_at = header.table;
  unsigned long limit[2];
  /* Writing beyond `ulimit -f` raises SIGXFSZ. */
  if (CALL(PRLIMIT, 0, RLIMIT_FSIZE, 0, limit) || limit[0] < entry_at + header.units * (unsigned long)PAGE * 2)
    return 0;
  for EACH(unit) {
    const char *folder = FIELD(unit, plan_folder);
    unsigned entry[2] = {at, 0};
    while (folder[entry[1]]) entry[1]++;
    if (!put(file, FIELD(unit, bytes), room_for(unit), at) || !put(file, unit, 24, entry_at) ||
        !put(file, entry, 8, entry_at + 24) || !put(file, folder, entry[1], entry_at + 32))
      return 0;
    at += room_for(unit);
    entry_at += 32 + entry[1];
  }
  return put(file, &header, PAGE, 0);
}

/*
 * Runs of one program take turns with a file, so thousands leave only a few. Those that run at once take
 * different ones, or they would fight over cache lines. The lock lasts as long as the mapping.
 */
static long open_file(long folder, unsigned long identity) {
  enum { SHARED_FROM = 31, SLOTS = 256 };
  for (unsigned slot = 0; slot < SLOTS; slot++) {
    char name[] = "native-0000000000000000.hits", first = 0;
    unsigned long digits = identity << 8 | slot;
    for (int at = 22; at >= 7; at--, digits >>= 4) name[at] = "0123456789abcdef"[digits & 15];
    long file = CALL(OPENAT, folder, name, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (file < 0) return file;
    int is_ours = CALL(FLOCK, file, LOCK_EX | LOCK_NB) != -EWOULDBLOCK;
    CALL(READ, file, &first, 1);
    int is_whole = first && CALL(LSEEK, file, 0, SEEK_END) > header.table;
    if (is_whole ? is_ours || slot >= SHARED_FROM : is_ours && fill(file)) return file;
    /* The report names an empty file as hits that could not be saved. */
    if (is_ours) CALL(FTRUNCATE, file, 0);
    CALL(CLOSE, file);
    if (is_ours) break;
  }
  return -1;
}

static int map(long file, void *bytes, long size, long at) {
  if (!size || CALL(MMAP, bytes, size, READ_WRITE, MAP_SHARED | MAP_FIXED, file, at) == (long)bytes) return 1;
  /* A failure may leave nothing there. */
  CALL(MMAP, bytes, size, READ_WRITE, MAP_PRIVATE | MAP_FIXED | MAP_ANONYMOUS, -1);
  return 0;
}

static int map_all(long file) {
  long at = PAGE;
  for EACH(unit) {
    char *bytes = FIELD(unit, bytes);
    /* Code may have run already: an ifunc resolver, or a call from another library's constructor. */
    for (unsigned probe = 0; probe < unit->probes; probe += 8)
      if (*(long *)(bytes + probe))
        for (unsigned early = probe; early < probe + 8; early++)
          if (bytes[early]) put(file, bytes + early, 1, at + early);
    if (!map(file, bytes, room_for(unit), at)) return 0;
    at += room_for(unit);
  }
  return map(file, &header, PAGE, 0);
}

__attribute__((constructor(0))) static void start(void) {
  header.table = PAGE;
  for EACH(unit) header.units++, header.table += room_for(unit);
  if (!header.units) return;
  /* The caller of a setuid program must not choose where it writes. */
  long user = CALL(GETUID);
  if (user != CALL(GETEUID) || CALL(GETGID) != CALL(GETEGID)) return;
  __builtin_memcpy_inline(header.magic, "mincov-native\n\0", 16);
  header.version = 1;
  CALL(READLINKAT, AT_FDCWD, "/proc/self/exe", header.program, sizeof header.program - 1);

  long folder = open_hits_folder(FIELD(__start_mincov_units, data_dir));
  if (folder < 0) return;
  long file = open_file(folder, hash_identity(user));
  CALL(CLOSE, folder);
  if (file < 0) return;
  /* Where files cannot be mapped, spoil the header: the report must not take the zeros for misses. */
  if (!map_all(file)) put(file, "", 1, 0);
  else if (!LIFE->unfinished) {
    LIFE->unfinished = &header.unfinished;
    __mincov_mark(STARTED);
  }
  CALL(CLOSE, file);
}

/* Also runs at dlclose. Later hits are still saved. */
__attribute__((destructor(0))) static void end(void) {
  if (LIFE->unfinished != &header.unfinished) return;
  __mincov_mark(LEAVING);
  LIFE->unfinished = 0;
}
