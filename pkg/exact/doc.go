// Package exact computes the model's ensemble averages without approximation
// or sampling, each with an estimate of its numerical error.
//
// A channel is active when its margin, the excitation less the threshold, is
// positive. The margin is a sum of independent terms, one for each ligand, so
// its characteristic function is a product. [Model] inverts that product for
// the activity, and [Target] and [Overlap] for the distances of Fig. 3.
// docs/model.md has the derivation.
//
// The method covers any number of receptors and ligands, unequal factors ξ,
// λ = 0 or from 0.1 to 4, and σ/μ up to 100. Elsewhere it returns an error that
// matches [errors.ErrUnsupported]. All functions are safe for concurrent use.
package exact

// Version numbers the algorithm. It rises whenever a result changes.
const Version = 1
