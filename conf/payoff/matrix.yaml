# Any symmetric game, from a square table. It replaces the strategies and the encounter.
name: matrix
path: null
rows: null # in place of path: each strategy with its list of payoffs
cooperators: null # the strategies that count as cooperating, such as [C,TFT]
format: null # table, pairs or long, where the file leaves it open
header: null # whether the line above the payoffs names the strategies; null works it out
decimal: null # point or comma, where the file leaves it open
encoding: null # null reads the file's own marks
