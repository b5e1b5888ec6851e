/*
 * Under `mincov --native`, a wrapper first offers its work to the command's server, which is warm where a new
 * Node process is not. Usage: client <wrapper's script> <language> <the compiler's arguments>.
 * protocol.ts describes what is sent. Whatever goes wrong, the script does the work.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

extern char **environ;

static void add_words(FILE *request, char **words) {
  while (*words) fprintf(request, "%s%c", *words++, 0);
}

static int send_request(int server, int count, char **args) {
  char *text, cwd[4096], mounts[64] = "";
  size_t size;
  struct stat root;
  FILE *request = open_memstream(&text, &size);
  if (!request || !getcwd(cwd, sizeof cwd) || stat("/", &root)) return 0;
  readlink("/proc/self/ns/mnt", mounts, sizeof mounts - 1);
  mode_t mask = umask(0);
  umask(mask);
  fprintf(request, "%u %u %llu %s%c", geteuid(), getegid(), (unsigned long long)root.st_ino, mounts, 0);
  fprintf(request, "%s%c%u%c%d%c%d%c", cwd, 0, mask, 0, isatty(2), 0, count, 0);
  add_words(request, args);
  add_words(request, environ);
  fclose(request);
  unsigned length = size;
  return send(server, &length, 4, MSG_NOSIGNAL) == 4 && send(server, text, size, MSG_NOSIGNAL) == size;
}

/* Returns only if the server leaves the work to the script. */
static void obey(FILE *answer) {
  int kind = getc(answer);
  if (kind == 'D') {
    char text[4096];
    for (size_t size; (size = fread(text, 1, sizeof text, answer));) fwrite(text, 1, size, stderr);
    exit(0);
  }
  if (kind != 'X') return;
  char **command = 0;
  for (size_t count = 0;; count++) {
    size_t room = 0;
    if (!(command = realloc(command, (count + 1) * sizeof *command))) return;
    command[count] = 0;
    if (getdelim(&command[count], &room, 0, answer) > 0) continue;
    command[count] = 0;
    if (count) execv(command[0], command);
    return;
  }
}

int main(int argc, char **argv) {
  struct sockaddr_un address = {AF_UNIX};
  const char *path = getenv("MINCOV_SERVER");
  if (argc < 3) return 2;
  strncpy(address.sun_path, path ? path : "", sizeof address.sun_path - 1);
  int server = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  if (path && !connect(server, (struct sockaddr *)&address, sizeof address) && send_request(server, argc - 2, argv + 2))
    obey(fdopen(server, "r"));
  unsetenv("MINCOV_CLIENT");
  argv[2] = argv[1];
  argv[1] = "sh";
  execv("/bin/sh", argv + 1);
  perror("mincov: /bin/sh");
  return 127;
}
