// Package study computes a quantity, by a method, over a grid of parameters,
// and gives the result as a table. Notebooks and the command line both come
// through here, and a [Request] has a field for each of the command's flags.
//
// Every point of a grid is cached by itself, in the folder that ODORCODE_CACHE
// names or else in the user's cache folder. A repeated, widened or interrupted
// request therefore computes only the points that are missing. A table carries
// the request that made it, from which [Verify] computes it again.
package study
