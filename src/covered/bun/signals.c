/* Notes a fatal signal for signals.ts. If nobody acts on it in a second, it takes its usual effect. */
typedef void (*Handler)(int);

enum { ALARM = 14, SIGNALS = 32 };

/* Handed in, because a machine without a C compiler has no library to link with. */
static Handler (*set_handler)(int, Handler);
static unsigned (*set_alarm)(unsigned);
static int (*raise_signal)(int);

static Handler earlier[SIGNALS];
static volatile int caught;

void set_up(void *signal, void *alarm, void *raise) {
  set_handler = signal;
  set_alarm = alarm;
  raise_signal = raise;
}

int caught_signal(void) { return caught; }

void give_in(void) {
  int signal = caught;
  caught = 0;
  set_alarm(0);
  set_handler(signal, earlier[signal]);
  raise_signal(signal);
}

static void on_alarm(int signal) { give_in(); }

static void on_signal(int signal) {
  if (caught) return;
  caught = signal;
  set_handler(ALARM, on_alarm);
  set_alarm(1);
}

void catch_signal(int signal) {
  Handler handler = set_handler(signal, on_signal);
  if (handler == (Handler)1) set_handler(signal, handler); /* It was ignored, as under nohup. */
  else if (handler != on_signal) earlier[signal] = handler;
}
