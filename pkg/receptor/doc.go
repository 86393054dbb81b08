// Package receptor describes how ligands excite receptors.
//
// A [Matrix] holds the sensitivities S_ni of one nose, measured or random, and
// turns an odor into excitations (Eq. 1). An [Ensemble] is the paper's family
// of log-normal matrices, and [Fit] tells how near a matrix comes to one.
// [Saturate] is the supplement's binding model.
package receptor
