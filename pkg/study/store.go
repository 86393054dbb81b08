package study

import (
	"encoding/json"
	"errors"
	"fmt"
	"sync/atomic"

	"odorcode/internal/cache"
)

// A store keeps a plan's points in a cache, each as a whole result of its own.
type store struct {
	plan   *plan
	folder *cache.Folder // nil keeps nothing
	failed atomic.Pointer[error]
}

func (p *plan) store(options Options) *store {
	s := &store{plan: p}
	if options.NoCache || p.Rule == own || p.World == own {
		return s
	}
	folder, err := cache.Default()
	if err != nil {
		s.failed.Store(&err)
	}
	s.folder = folder
	return s
}

// description holds everything that the result of r depends on.
func (p *plan) description(r Request) []byte {
	provenance, _ := p.provenance(r) // a checked request has no NaN, so it always encodes
	text, _ := json.Marshal(provenance)
	return append(text, p.content...)
}

// get returns the point's rows, or nil if they are missing or damaged.
func (s *store) get(pt *point) rows {
	if s.folder == nil {
		return nil
	}
	t := s.folder.Get(s.plan.description(pt.Request))
	want, _ := s.plan.provenance(pt.Request)
	if t == nil || string(t.Provenance.Parameters) != string(want.Parameters) ||
		t.Provenance.Quantity != want.Quantity || t.Provenance.Method != want.Method || t.Provenance.Algorithm != want.Algorithm {
		return nil
	}
	labels := len(s.plan.labels(pt.Request, nil, nil))
	if len(t.Columns) <= labels {
		return nil
	}
	return t.Columns[labels:]
}

// put keeps the point's rows. A cache that cannot be written costs no result:
// the work goes on, and err tells afterwards.
func (s *store) put(pt *point, r rows) {
	if s.folder == nil {
		return
	}
	t, err := s.plan.assemble(pt.Request, []*point{pt}, []rows{r})
	if err == nil {
		err = s.folder.Put(s.plan.description(pt.Request), t)
	}
	if err != nil {
		s.failed.Store(&err)
	}
}

// err says, with no path in it, why some points were not kept.
func (s *store) err() error {
	failed := s.failed.Load()
	if failed == nil {
		return nil
	}
	cause := *failed
	for errors.Unwrap(cause) != nil {
		cause = errors.Unwrap(cause)
	}
	return fmt.Errorf("the cache could not be written (%w); ODORCODE_CACHE moves it", cause)
}
