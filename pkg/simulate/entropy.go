package simulate

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// entropy estimates an entropy from how often each outcome was seen. Its counts
// must come in a fixed order, so that the sums round alike in every run.
type entropy struct {
	samples        float64
	surprise       scatter // of −log₂ p over the samples
	active, sum    scatter // of the number of active channels, and of that plus the surprise
	calibrated     float64 // the samples whose mean activity was held to a wanted one
	outcomes       float64
	once, twice    float64 // the outcomes that were seen so often
	largestEntropy float64 // log₂ of the number of possible outcomes
}

// add takes in an outcome that stands for 2^hidden equally likely codes, each
// with so many active channels.
func (h *entropy) add(count uint64, hidden, active float64) {
	if count == 0 {
		return
	}
	surprise := log2Count(uint64(h.samples)) - log2Count(count) + hidden
	h.surprise.add(surprise, float64(count))
	h.active.add(active, float64(count))
	h.sum.add(surprise+active, float64(count))
	h.outcomes++
	switch count {
	case 1:
		h.once++
	case 2:
		h.twice++
	}
}

func (h *entropy) bits() float64 { return h.surprise.mean }

// stdErr adds to the scatter of the surprise its second-order term, which is
// all that is left when the outcomes are equally likely.
func (h *entropy) stdErr() float64 {
	second := max(1, h.outcomes-1) / (2 * h.samples * math.Ln2 * math.Ln2)
	return math.Sqrt((h.variance() + second) / h.samples)
}

// variance returns that of the surprise. Where the activity was held, what the
// number of active channels explains of it is decided by the calibration's samples.
func (h *entropy) variance() float64 {
	all, active := h.surprise.variance(), h.active.variance()
	if h.calibrated == 0 || active == 0 {
		return all
	}
	covariance := (h.sum.variance() - all - active) / 2
	explained := min(all, covariance*covariance/active)
	return all - explained + explained*math.Abs(h.samples/h.calibrated-1)
}

// missed gauges how many bits the estimate falls short. The outcomes seen once
// carry about as much probability as those never seen (Good), and these are
// once/(2 twice) times as many (Chao). If none was seen twice, they may be any number.
func (h *entropy) missed() float64 {
	each := h.largestEntropy
	if h.twice > 0 {
		each = min(each, math.Log2(2+h.once/(2*h.twice)))
	}
	return h.once / h.samples * each
}

// log2Count stands in for log₂ of a count. It is Grassberger's G (2003,
// arXiv:physics/0307138), with which the bias of an outcome's −p log p falls
// exponentially with its expected count, and is never upwards.
func log2Count(count uint64) float64 {
	if half := count / 2; half < uint64(len(smallLog2Counts)) {
		return smallLog2Counts[half]
	}
	// Here G differs from the logarithm by less than 1/count.
	return math.Log2(float64(count))
}

var smallLog2Counts = func() (g [2048]float64) {
	for half := range g {
		g[half] = mathext.Digamma(float64(half)+0.5)/math.Ln2 + 1
	}
	return g
}()

// binaryEntropy returns the entropy in bits of a channel with activity p.
func binaryEntropy(p float64) float64 {
	if p <= 0 || p >= 1 {
		return 0
	}
	return -(p*math.Log(p) + (1-p)*math.Log1p(-p)) / math.Ln2
}
