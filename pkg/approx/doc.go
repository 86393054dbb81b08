// Package approx evaluates the formulas and integrals of Zwicker (2016).
//
// They replace the threshold by its mean and each excitation by a log-normal of
// the same mean and variance. That shows how the parameters act, but it is off
// by tens of percent at the paper's defaults, and by orders of magnitude where
// activity is rare. Package exact computes the same averages without either step.
//
// [Model] has the activity and the information (Eqs. 5–8). [Target] and
// [Overlap] give the distances of Fig. 3, in channels.
package approx

// Version numbers the algorithm. It rises whenever a result changes.
const Version = 1
