// Package encode turns excitations into binary codes, and compares codes.
//
// A [Rule] decides which channels are active. The paper's is [Global]; [Fixed],
// [Primacy] and [Divisive] are other circuits, and any type with one method can
// be one. All of them leave a channel silent on a tie.
//
// This package works on one odor at a time, in float64. Averages over many
// odors are the work of package simulate.
package encode
