/**
 * Seeded modules that mix every control instruction with traps and exceptions. Each instruction is a line of an
 * imaginary source, and a traced twin of the module reports each line as it starts: the reference.
 */
import { custom, i32, leb, list, name, PREAMBLE, section, seeded, sized, sourceMap } from './encode.js';
import { accessStatements, LOCALS } from './generate-accesses.js';

const [TRACE, HOST, FIRST] = [0, 1, 2];
const [STATE, FUEL] = [0, 1];
const FUNCTIONS = 4;
const VOID = 0x40;
const [END, DROP, UNREACHABLE] = [[0x0b], [0x1a], [0x00]];
const MARKERS = new Set([0x02, 0x03, 0x05, 0x06, 0x07, 0x0b, 0x18, 0x19, 0x1f]);

const FORKS = new Set([0x04, 0x0d, 0x0e]);
/** Marks the code as not optimised, so that it gets branches. */
const UNFUSED = [i32(0), [0x21, 0], [0x20, 0], DROP];

const nextState = [[0x23, STATE], i32(1664525), [0x6c], i32(1013904223), [0x6a], [0x24, STATE]];
/** Leaves a number below `bound`, a power of two, with no instruction that could end the run. */
const draw = (bound) => [...nextState, [0x23, STATE], i32(20), [0x76], i32(bound - 1), [0x71]];
const rarely = [...draw(8), [0x45]];
const whileFuelLasts = [[0x23, FUEL], i32(1), [0x6b], [0x24, FUEL], [0x23, FUEL], i32(0), [0x4a]];
const badAddress = [...rarely, i32(20), [0x74]];
const rarelyNull = (reference, type) => [[0xd0, type], ...reference, ...rarely, [0x1c, 1, type]];
const someFunction = rarelyNull([[0xd2, HOST]], 0x70);
const someI31 = rarelyNull([i32(1), [0xfb, 28]], 0x6c);

const TRAPS = [
  [...badAddress, [0x28, 2, 0], DROP], // i32.load
  [...badAddress, [0x23, STATE], [0x36, 2, 0]], // i32.store
  [i32(1), ...draw(8), [0x6e], DROP], // i32.div_u
  [i32(0), ...rarely, [0x6b], [0xb2], [0xa9], DROP], // i32.trunc_f32_u
  [...badAddress, i32(1), i32(4), [0xfc, 11, 0]], // memory.fill
  [...badAddress, [0xfd, 0, 4, 0], DROP], // v128.load
  [...rarely, [0xfe, 0x10, 2, 0], DROP], // i32.atomic.load
  [...badAddress, [0x25, 0], DROP], // table.get
];
const RECENT_TRAPS = [
  [...someFunction, [0xd4], DROP], // ref.as_non_null
  [...someI31, [0xfb, 22, 0x6c], DROP], // ref.cast
  [...someI31, [0xfb, 29], DROP], // i31.get_s
];

class FunctionWriter {
  /** The enclosing constructs, innermost first. */
  labels = ['block'];

  constructor(index, random, { exits, recent, accesses }) {
    Object.assign(this, { index, random, exits, recent });
    this.accesses = accesses ? accessStatements(random, draw) : undefined;
    // Under the paper's model, only the outermost call may end early.
    this.mayFail = exits !== 'explicit' || index === FIRST;
  }

  pick = (choices) => choices[this.random(choices.length)];
  label = (isFit) => this.pick(this.labels.flatMap((kind, depth) => (isFit(kind) ? [depth] : [])));
  forward = () => this.label((kind) => !kind.endsWith('loop'));

  inside(kind) {
    this.labels.unshift(kind);
    const code = this.statements();
    this.labels.shift();
    return code;
  }

  body() {
    return [...(this.accesses?.start() ?? UNFUSED), ...this.statements()];
  }

  statements() {
    const isDeep = this.labels.length > (this.accesses ? 2 : 4);
    const kinds = isDeep ? this.simple() : [...this.simple(), ...this.nested(), ...this.nested()];
    const count = this.random(4) + (this.labels.length === 1 ? (this.index === FIRST ? 3 : 1) : 0);
    const statement = () => [...this.pick(kinds)(), ...(this.accesses?.some() ?? [])];
    const code = [...(this.accesses?.some() ?? []), ...Array.from({ length: count }, statement).flat()];
    return this.random(this.labels.length === 1 ? 12 : 4) === 0
      ? [...code, ...this.pick(this.jumps())()]
      : code;
  }

  /** A later function, so that calls end. */
  callee() {
    const later = FIRST + FUNCTIONS - 1 - this.index;
    return later > 0 ? this.index + 1 + this.random(later) : HOST;
  }

  simple() {
    const kinds = [
      () => [[0x01]],
      () => [[0x10, HOST]],
      () => [[0x10, this.callee()]],
      () => [i32(this.callee()), [0x11, 0, 0]],
      () => [...draw(2), ...whileFuelLasts, [0x71], [0x0d, this.label(() => true)]],
    ];
    if (this.mayFail && this.labels.includes('try')) {
      kinds.push(...[0, 1, 0, 1].map((tag) => () => [...draw(2), [0x04, VOID], [0x08, tag], END]));
    }
    const traps = this.recent ? [...TRAPS, ...RECENT_TRAPS] : TRAPS;
    if (this.exits === 'anywhere')
      kinds.push(
        () => this.pick(traps),
        () => this.pick(traps),
      );
    if (!this.recent) return kinds;
    return [
      ...kinds,
      () => [
        [0xd2, this.callee()],
        [0x14, 0],
      ], // call_ref
      () => [...someFunction, [0xd5, this.forward()], DROP], // br_on_null
    ];
  }

  jumps() {
    const table = () => [this.forward(), ...[0, 1, 2].map(() => this.label(() => true))];
    const kinds = [
      () => [[0x0c, this.forward()]],
      () => [...draw(4), ...whileFuelLasts, [0x6c], [0x0e, 3, ...table()]],
      () => [[0x0f]],
      () => [[0x12, this.callee()]],
      () => [i32(this.callee()), [0x13, 0, 0]],
    ];
    if (this.recent)
      kinds.push(() => [
        [0xd2, this.callee()],
        [0x15, 0],
      ]);
    if (!this.mayFail) return kinds;
    kinds.push(() => [UNREACHABLE], ...[0, 1, 0].map((tag) => () => [[0x08, tag]]));
    if (this.labels.includes('catch')) kinds.push(() => [[0x09, this.label((kind) => kind === 'catch')]]);
    return kinds;
  }

  nested() {
    const outOfFuel = [...whileFuelLasts, [0x45], [0x04, VOID], [0x0f], END];
    const kinds = [
      () => [[0x02, VOID], ...this.inside('block'), END],
      () => [[0x03, VOID], ...this.inside('loop'), END],
      () => [[0x03, VOID], ...this.inside('loop'), ...draw(2), ...whileFuelLasts, [0x71], [0x0d, 0], END],
      () => [...draw(2), [0x04, VOID], ...this.inside('block'), END],
      () => [
        i32(7),
        ...draw(2),
        [0x04, VOID],
        ...this.inside('block'),
        [0x05],
        ...this.inside('block'),
        END,
        DROP,
      ],
      ...[0, 1, 2].map(() => () => (this.recent ? this.tryTable() : this.legacyTry())),
    ];
    if (!this.recent) return kinds;
    return [
      ...kinds,
      () => [[0x03, VOID], ...outOfFuel, ...this.inside('finite loop'), END],
      () =>
        this.branchWithValue(
          this.pick([
            [0xd6, 0],
            [0xfb, 24, 1, 0, 0x6c, 0x6c],
            [0xfb, 25, 1, 0, 0x6c, 0x6c],
          ]),
        ),
      () => this.catchAndRethrow(),
      () => this.nestedHandlers(),
    ];
  }

  legacyTry() {
    const body = [[0x06, VOID], ...this.inside('try')];
    if (this.random(4) === 0) return [...body, [0x18, this.label(() => true)]];
    const handlers = [[0x07, 0], [0x07, 1], [0x19]].filter(() => this.random(2));
    return [...body, ...handlers.flatMap((handler) => [handler, ...this.inside('catch')]), END];
  }

  tryTable() {
    const clauses = [[0, 0], [0, 1], [2]].filter(() => this.random(2));
    const table = list(clauses.map((clause) => [...clause, this.label((kind) => kind !== 'loop')]));
    return [[0x1f, VOID, ...table], ...this.inside('try'), END];
  }

  branchWithValue(branch) {
    const reset = branch[0] === 0xd6 ? [] : [DROP];
    return [[0x02, 0x6c], ...someI31, branch, ...reset, [0xd0, 0x6c], END, DROP];
  }

  /** The inner handler takes one tag, so the other exceptions must find the outer one. */
  nestedHandlers() {
    const [block, catchAll, catchOne] = [
      [0x02, VOID],
      [0x1f, VOID, 1, 2, 0],
      [0x1f, VOID, 1, 0, 0, 0],
    ];
    this.labels.unshift('block', 'try', 'block', 'block');
    const body = this.inside('try');
    this.labels.splice(0, 4);
    return [block, block, catchAll, block, catchOne, ...body, END, END, END, [0x0c, 1], END, [0x01], END];
  }

  catchAndRethrow() {
    const attempt = [[0x1f, VOID, 2, 1, 0, 0, 3, 0], [0x10, this.callee()], END, [0x0c, 1]];
    return [[0x02, VOID], [0x02, 0x69], ...attempt, END, [0x0a], END];
  }
}

/**
 * `recent` takes the instructions of WebAssembly 3.0 in place of legacy exceptions; engines refuse a mix.
 * `accesses` adds many that may trap, and is only for `anywhere`.
 */
export function generate(seed, { exits = 'anywhere', recent = false, accesses = false } = {}) {
  const random = seeded(seed);
  let lines = 0;
  const functions = Array.from({ length: FUNCTIONS }, (_, at) =>
    new FunctionWriter(FIRST + at, random, { exits, recent, accesses })
      .body()
      .map((bytes) => ({ bytes, line: MARKERS.has(bytes[0]) ? undefined : ++lines })),
  );
  const plain = assemble(functions, ({ bytes }) => bytes);
  const traced = assemble(functions, ({ bytes, line }) =>
    line ? [...i32(line), 0x10, TRACE, ...bytes] : bytes,
  );
  // The whole text is one conditional expression, so each arm is shown where it leads.
  const text = functions.flat().flatMap(({ bytes, line }) => (line ? [FORKS.has(bytes[0]) ? '?' : ''] : []));
  const map = sourceMap('program.txt', text.join('\n'), plain.positions);
  const link = custom('sourceMappingURL', name(`data:application/json;base64,${btoa(map)}`));
  return {
    bare: Uint8Array.from(plain.bytes),
    mapped: Uint8Array.from(plain.bytes.concat(link)),
    traced: Uint8Array.from(traced.bytes),
    /** By offset. */
    lineAt: new Map(plain.positions),
  };
}

function assemble(functions, encode) {
  const everyFunction = Array.from({ length: FIRST + FUNCTIONS }, (_, index) => [index]);
  const global = [0x7f, 1, ...i32(0), ...END];
  const exported = [
    ['run', 0, FIRST],
    ['state', 3, STATE],
    ['fuel', 3, FUEL],
    ['memory', 2, 0],
    ['table', 1, 0],
  ];
  const locals = [1, LOCALS, 0x7f];
  const bodies = functions.map((code) => [...locals, ...code.flatMap(encode), ...END]);
  const bytes = [
    PREAMBLE,
    section(1, [
      [0x60, 0, 0],
      [0x60, 1, 0x7f, 0],
    ]),
    section(2, [
      [...name('env'), ...name('trace'), 0, 1],
      [...name('env'), ...name('host'), 0, 0],
    ]),
    section(
      3,
      functions.map(() => [0]),
    ),
    section(4, [[0x70, 0, everyFunction.length]]),
    section(5, [[0, 1]]),
    section(13, [
      [0, 0],
      [0, 0],
    ]),
    section(6, [global, global]),
    section(
      7,
      exported.map(([text, ...rest]) => [...name(text), ...rest]),
    ),
    section(9, [[0, ...i32(0), ...END, ...list(everyFunction)]]),
    section(10, bodies.map(sized)),
  ].flat();
  const positions = [];
  let offset = bytes.length - bodies.flatMap(sized).length;
  functions.forEach((code, at) => {
    offset += leb(bodies[at].length).length + locals.length;
    for (const instruction of code) {
      if (instruction.line) positions.push([offset, instruction.line]);
      offset += instruction.bytes.length;
    }
    offset += END.length;
  });
  return { bytes, positions };
}
