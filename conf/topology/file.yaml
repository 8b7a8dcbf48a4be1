# A network from a file. Each null is worked out from the file itself.
name: file
path: null
format: null # such as edge-list or adjacency-matrix
columns: null # the two of an edge list that hold the ids, such as [2,3] or [sender,receiver];
# further ones keep only the rows in which one of them is not 0
header: null # whether the first row of a list is a header or counts
comments: null # whether lines that begin with # are comments
encoding: null
