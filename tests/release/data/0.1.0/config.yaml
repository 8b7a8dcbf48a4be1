keys: {gamma: 1, gamma_s: 0, rounds: 10, noise: 0, threshold: 0, beta: 1, mutation: 0, rule: fermi, schedule: async,
  fitness: null, start: null, steps: 1000000, window: null, unit: update, replicates: null, seed: 0, threads: null,
  baseline: false, pictures: null, animate: false, output: outputs, track: true, plot: true, cache: true,
  cases: null}
topology:
  file: {name: file, path: null, header: null, encoding: null}
  lattice: {name: lattice, side: 30, neighbours: 4}
  random: {name: random, size: 1000, degree: 4, networks: 10}
  regular: {name: regular, size: 1000, degree: 4, networks: 10}
  scale-free: {name: sf, size: 1000, m: 2, networks: 10}
  sf: {name: sf, size: 1000, m: 2, networks: 10}
  small-world: {name: small-world, size: 1000, degree: 4, rewiring: 0.1, networks: 10}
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
payoff:
  donation: {name: donation, b: 2, c: 1}
  general: {name: general, R: 1, S: -1, T: 2, P: 0}
  matrix: {name: matrix, path: null, cooperators: null, decimal: null, encoding: null}
  pd: {name: pd, R: 1, S: -1, T: 2, P: 0}
method:
  auto: {name: auto}
  equilibria: {name: equilibria}
  fixation: {name: fixation, resident: null, mutant: null, trials: 10000}
  markov: {name: markov}
  replicator: {name: replicator, time: 200}
  simulation: {name: simulation}
experiment:
  fig2:
    gamma_s: [0.0, 0.1, 1.0]
    gamma: [0.5, 4.0]
  fig3:
    payoff_b: [2.0, 4.0]
    gamma_s: [0.0, 0.1, 0.5, 1.0]
    gamma: [0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.3, 1.4, 1.5, 1.75, 2.0,
      2.5, 3.0, 3.5, 4.0, 4.5, 5.0, 5.5, 6.0, 6.5, 7.0, 7.5, 8.0, 8.5, 9.0, 9.5, 10.0]
  fig4:
    payoff_b: [2.0, 4.0]
    gamma_s: [0.0, 0.1, 0.5, 1.0]
    gamma: [0.0, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0, 4.5, 5.0, 5.5, 6.0, 6.5, 7.0, 7.5, 8.0, 8.5,
      9.0, 9.5, 10.0]
  fig5:
    payoff_b: [2.0, 4.0]
    gamma: [4.0, 1.0, 7.0]
    gamma_s: [0.0, 1.0]
    topology: [lattice, sf]
  fig6:
    payoff_b: [2.0, 4.0]
    gamma_s: [0.0, 0.1, 0.5, 1.0]
    gamma: [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0]
  figS1:
    payoff_b: [2.0, 4.0]
    strategies: [4-non-social, 4-social]
    gamma: [0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.3, 1.4, 1.5, 1.75, 2.0,
      2.5, 3.0, 3.5, 4.0, 4.5, 5.0, 5.5, 6.0, 6.5, 7.0, 7.5, 8.0, 8.5, 9.0, 9.5, 10.0]
  figS2:
    payoff_b: [2.0, 4.0]
    strategies: [4-non-social, 4-social]
    gamma: [0.0, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0, 4.5, 5.0, 5.5, 6.0, 6.5, 7.0, 7.5, 8.0, 8.5,
      9.0, 9.5, 10.0]
  figS3:
    payoff_b: [2.0, 4.0]
    strategies: [4-non-social, 4-social]
    gamma: [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0]
  figS4:
    gamma_s: [0.0, 0.1, 1.0]
    gamma: [0.5, 4.0]
  figS5:
    gamma: [0.0, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 1.75, 2.0, 2.25, 2.5, 2.75, 3.0, 3.25, 3.5, 3.75, 4.0,
      4.25, 4.5, 4.75, 5.0, 5.25, 5.5, 5.75, 6.0, 6.25, 6.5, 6.75, 7.0, 7.25, 7.5, 7.75, 8.0, 8.25, 8.5,
      8.75, 9.0, 9.25, 9.5, 9.75, 10.0]
  noise:
    payoff_b: [2.0, 4.0]
    topology: [well-mixed, lattice, sf]
    noise: [0.0, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3]
