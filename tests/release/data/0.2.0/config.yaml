keys: {gamma: 1, gamma_s: 0, rounds: 10, continuation: null, noise: 0, threshold: 0, beta: 1, mutation: 0, rule: fermi,
  schedule: async, fitness: null, selection: exponential, self_play: false, start: null, place: null, steps: 1000000,
  window: null, unit: update, replicates: null, precision: null, max_runs: 20000, seed: 0, threads: null, baseline: false,
  pictures: null, animate: false, output: outputs, track: true, max_children: 300, plot: true, cache: true, cases: null}
topology:
  cycle: {name: cycle, size: 100}
  file: {name: file, path: null, format: null, columns: null, header: null, comments: null, encoding: null}
  lattice: {name: lattice, side: 30, neighbours: 4, periodic: true}
  random: {name: random, size: 1000, degree: 4, networks: 10}
  regular: {name: regular, size: 1000, degree: 4, networks: 10}
  scale-free: {name: sf, size: 1000, m: 2, networks: 10}
  sf: {name: sf, size: 1000, m: 2, networks: 10}
  small-world: {name: small-world, size: 1000, degree: 4, rewiring: 0.1, networks: 10}
  star: {name: star, size: 100}
  well-mixed: {name: well-mixed, size: 100}
  wm: {name: well-mixed, size: 100}
strategies:
  4-non-social:
    C: {first_move: C}
    D: {first_move: D}
    DGDN: {first_move: D, emotional: true, adaptive: false, social: false}
    DGCN: {first_move: D, emotional: true, adaptive: true, social: false}
  4-social:
    C: {first_move: C}
    D: {first_move: D}
    DGDS: {first_move: D, emotional: true, adaptive: false, social: true}
    DGCS: {first_move: D, emotional: true, adaptive: true, social: true}
  '6':
    C: {first_move: C}
    D: {first_move: D}
    DGDN: {first_move: D, emotional: true, adaptive: false, social: false}
    DGCN: {first_move: D, emotional: true, adaptive: true, social: false}
    DGDS: {first_move: D, emotional: true, adaptive: false, social: true}
    DGCS: {first_move: D, emotional: true, adaptive: true, social: true}
  classic:
    C: {first_move: C}
    D: {first_move: D}
  guilt-and-reciprocity:
    C: {first_move: C}
    D: {first_move: D}
    DGDN: {first_move: D, emotional: true, adaptive: false, social: false}
    DGCN: {first_move: D, emotional: true, adaptive: true, social: false}
    DGDS: {first_move: D, emotional: true, adaptive: false, social: true}
    DGCS: {first_move: D, emotional: true, adaptive: true, social: true}
    TFT:
      first_move: C
      after: [1, 0, 1, 0]
    WSLS:
      first_move: C
      after: [1, 0, 0, 1]
    GRIM:
      first_move: C
      after: [1, 0, 0, 0]
  memory-one:
    C:
      first_move: C
      after: [1, 1, 1, 1]
    CCCD:
      first_move: C
      after: [1, 1, 1, 0]
    CCDC:
      first_move: C
      after: [1, 1, 0, 1]
    CCDD:
      first_move: C
      after: [1, 1, 0, 0]
    CDCC:
      first_move: C
      after: [1, 0, 1, 1]
    TFT:
      first_move: C
      after: [1, 0, 1, 0]
    WSLS:
      first_move: C
      after: [1, 0, 0, 1]
    GRIM:
      first_move: C
      after: [1, 0, 0, 0]
    DCCC:
      first_move: D
      after: [0, 1, 1, 1]
    DCCD:
      first_move: D
      after: [0, 1, 1, 0]
    DCDC:
      first_move: D
      after: [0, 1, 0, 1]
    DCDD:
      first_move: D
      after: [0, 1, 0, 0]
    DDCC:
      first_move: D
      after: [0, 0, 1, 1]
    DDCD:
      first_move: D
      after: [0, 0, 1, 0]
    DDDC:
      first_move: D
      after: [0, 0, 0, 1]
    D:
      first_move: D
      after: [0, 0, 0, 0]
  reciprocal:
    C: {first_move: C}
    D: {first_move: D}
    TFT:
      first_move: C
      after: [1, 0, 1, 0]
    WSLS:
      first_move: C
      after: [1, 0, 0, 1]
    GRIM:
      first_move: C
      after: [1, 0, 0, 0]
payoff:
  donation: {name: donation, b: 2, c: 1}
  general: {name: general, R: 1, S: -1, T: 2, P: 0}
  group: {name: group, size: 5, cooperators: null, earns: null}
  matrix: {name: matrix, path: null, rows: null, cooperators: null, format: null, header: null, decimal: null, encoding: null}
  pd: {name: pd, R: 1, S: -1, T: 2, P: 0}
  public-goods:
    name: group
    size: 5
    r: 3
    c: 1
    quorum: 1
    cooperators: [C]
    earns: {C: (r * c * C / size if C >= quorum else 0) - c, D: r * c * C / size if C >= quorum else 0}
method:
  auto: {name: auto}
  equilibria: {name: equilibria}
  fixation: {name: fixation, resident: null, mutant: null, trials: 10000}
  markov: {name: markov}
  replicator: {name: replicator, time: 200}
  simulation: {name: simulation}
experiment:
  commitments:
    payoff_epsilon: [0.0, 0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875, 1.0, 1.125, 1.25, 1.375, 1.5]
    payoff_delta: [0.0, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0, 4.5, 5.0, 5.5, 6.0]
  guilt-and-reciprocity:
    noise: [0.0, 0.05]
    topology: [well-mixed, lattice, sf]
    gamma: [0.0, 0.5, 1.0, 1.5, 2.0, 3.0, 4.0, 6.0, 8.0, 10.0]
  hauert-doebeli:
    topology: [well-mixed, lattice]
    payoff_r: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]
  hawk-dove:
    beta: [0.1, 0.3, 1.0, 3.0]
  imhof:
    payoff_S: [0.0, 0.1]
    topology_size: [10, 20, 30, 40, 50, 60, 70, 80, 90, 100, 110, 120, 130, 140, 150]
  kaleidoscope: {}
  lieberman:
    topology: [cycle, star]
    payoff_r: [0.9, 1.0, 1.1, 1.25, 1.5, 2.0]
  nowak-may: {}
  ohtsuki:
    payoff_b: [2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0]
  peer-punishment:
    beta: [0.001, 0.0017782794100389228, 0.0031622776601683794, 0.005623413251903491, 0.01, 0.01778279410038923,
      0.03162277660168379, 0.05623413251903491, 0.1, 0.1778279410038923, 0.31622776601683794, 0.5623413251903491,
      1.0, 1.7782794100389228, 3.1622776601683795, 5.623413251903491, 10.0, 17.78279410038923, 31.622776601683793,
      56.23413251903491, 100.0, 177.82794100389228, 316.22776601683796, 562.341325190349, 1000.0, 1778.2794100389228,
      3162.2776601683795, 5623.413251903491, 10000.0]
  santos-pacheco:
    payoff_b: [1.0, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.7, 1.8, 1.9, 2.0]
  social-dilemmas:
    topology: [well-mixed, regular, sf]
    payoff_T: [0.0, 0.2, 0.4, 0.6, 0.8, 1.0, 1.2, 1.4, 1.6, 1.8, 2.0]
    payoff_S: [-1.0, -0.8, -0.6, -0.4, -0.2, 0.0, 0.2, 0.4, 0.6, 0.8, 1.0]
  spatial-public-goods:
    payoff_r: [3.5, 3.65, 3.8, 4.0, 4.25, 4.5, 4.75, 5.0, 5.3, 5.4, 5.6]
  stag-hunt:
    payoff_r: [8.0, 12.0, 25.0]
  szabo-toke:
    payoff_b: [1.2, 1.25, 1.28, 1.3, 1.35, 1.4, 1.45, 1.5, 1.55, 1.6, 1.65, 1.68, 1.7]
  win-stay-lose-shift:
    payoff_b: [1.25, 1.5, 1.75, 2.0, 2.25, 2.5, 2.75, 3.0, 3.25, 3.5, 3.75, 4.0, 4.25, 4.5, 4.75, 5.0]
