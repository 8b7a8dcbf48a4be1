# An edge list, or a GraphML, GML or Pajek file; gzipped or not.
name: file
path: null
header: null # whether an edge list's first row is one; null works it out
encoding: null # null reads the file's own marks
