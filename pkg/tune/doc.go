// Package tune adapts a receptor array to its odors.
//
// [Factors] and [Susceptibilities] make all channels equally active, and
// [Optimize] changes a small matrix entry by entry to do a [Task] better. They
// train on odors that no estimator of package simulate draws for the same seed,
// so that what these then report is free of overfitting.
package tune

// Version is 1.
//
// Deprecated: each tuning has a version of its own, which the provenance of a result records.
const Version = 1
