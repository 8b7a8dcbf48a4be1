# The four ways to give by the other's name, for behaviour=reputation. Here all names are good.
name: matrix
b: 5
c: 1
rows:
  AllD: [0, 0, b, b]
  Paradoxical: [0, 0, b, b] # gives only to the bad
  Discriminator: [-c, -c, b - c, b - c] # gives only to the good
  AllC: [-c, -c, b - c, b - c]
