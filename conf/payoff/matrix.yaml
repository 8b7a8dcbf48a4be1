# Any symmetric game, from a square table. It replaces the strategies and the encounter.
name: matrix
path: null
rows: null # in place of path: each strategy with its list of payoffs
cooperators: null # the strategies that count as cooperating, such as [C,TFT]
decimal: null # point or comma, where the file leaves it open
encoding: null # null reads the file's own marks
