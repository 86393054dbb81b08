// Package claims checks the quantitative statements of Zwicker (2016) and its
// supplement. [Table] has a row for each, with the paper's value, the computed
// one, and a verdict that follows from a stated tolerance.
//
// The tolerance depends on how the paper puts the statement:
//
//   - "to 1e-6" for an identity or a limit;
//   - "within 10%" for a number or a formula that it calls approximate;
//   - "factor 2" for an order of magnitude, a scaling, or a reading of a logarithmic plot;
//   - "at most" or "at least" for a bound;
//   - "10% above" or "10% below" for an effect of which it gives only the direction.
//
// Where the paper has words in place of a number, such as "several orders of
// magnitude", the row's statement gives the number that we read into them.
package claims
