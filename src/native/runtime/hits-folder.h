/* Finds the folder to save in. */

enum { PATH_SIZE = 1024 };

extern char **environ __attribute__((weak));

/* What follows `prefix` in `text`, or null if it opens otherwise. */
static const char *after(const char *text, const char *prefix) {
  while (*prefix)
    if (*text++ != *prefix++) return 0;
  return text;
}

static const char *variable(const char *name_and_sign) {
  const char *value = 0;
  for (char **entry = &environ ? environ : 0; entry && *entry && !value; entry++)
    value = after(*entry, name_and_sign);
  return value && *value ? value : 0;
}

/* Copies the data folder of the mincov command that we run under, if any, from its JSON settings. */
static int read_settings(char path[PATH_SIZE]) {
  const char *json = variable("MINCOV_SETTINGS="), *value = 0;
  while (json && *json && !value) value = after(json++, "\"dataDir\":\"");
  if (!value) return 0;
  for (char *end = path + PATH_SIZE - 1; *value && *value != '"' && path < end;) {
    if (*value == '\\' && value[1]) value++;
    *path++ = *value++;
  }
  *path = 0;
  return 1;
}

static long open_folder(long parent, const char *name) {
  long folder = CALL(OPENAT, parent, name, O_CLOEXEC);
  if (folder != -ENOENT) return folder;
  long made = CALL(MKDIRAT, parent, name, 0777);
  folder = CALL(OPENAT, parent, name, O_CLOEXEC);
  if (made == 0 && parent == AT_FDCWD && folder >= 0) {
    long ignore = CALL(OPENAT, folder, ".gitignore", O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    CALL(PWRITE, ignore, "*\n", 2);
    CALL(CLOSE, ignore);
  }
  return folder;
}

/* `home` is the project's data folder. Where the project is not, as on another machine, ./.mincov serves. */
static long open_hits_folder(const char *home) {
  char path[PATH_SIZE];
  const char *chosen = read_settings(path) ? path : variable("MINCOV_DATA_DIR=");
  long data = open_folder(AT_FDCWD, chosen ? chosen : home);
  if (data == -ENOENT && !chosen) data = open_folder(AT_FDCWD, ".mincov");
  if (data < 0) return data;
  long hits = open_folder(data, "hits");
  CALL(CLOSE, data);
  return hits;
}
