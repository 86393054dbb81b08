package runner

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync/atomic"

	"odorcode/internal/cache"
	"odorcode/internal/part"
	"odorcode/internal/quantity"
	"odorcode/pkg/table"
)

// A store keeps a plan's points in a cache, each as a whole result of its own.
type store struct {
	plan   *plan
	folder *cache.Folder // nil keeps nothing
	failed atomic.Pointer[error]
}

func (p *plan) store(options Options) *store {
	s := &store{plan: p}
	if options.NoCache || p.Own.Code() {
		return s
	}
	folder, err := cache.Default()
	if err != nil {
		s.failed.Store(&err)
	}
	s.folder = folder
	return s
}

// description holds everything that the result of some settings depends on.
func (p *plan) description(settings part.Settings) []byte {
	text, _ := json.Marshal(p.provenance(settings)) // its parameters are JSON
	return append(text, p.content...)
}

// get returns the point's rows, or nil if they are missing or damaged.
func (s *store) get(pt *point) quantity.Rows {
	if s.folder == nil {
		return nil
	}
	t, want := s.folder.Get(s.plan.description(pt.Settings)), s.plan.provenance(pt.Settings)
	if t == nil || string(t.Provenance.Parameters) != string(want.Parameters) || !maps.Equal(t.Provenance.Versions, want.Versions) ||
		t.Provenance.Quantity != want.Quantity || t.Provenance.Method != want.Method || t.Provenance.Algorithm != want.Algorithm {
		return nil
	}
	return slices.DeleteFunc(t.Columns, func(c table.Column) bool { return c.Role == table.Parameter })
}

// put keeps the point's rows. A cache that cannot be written costs no result:
// the work goes on, and err tells afterwards.
func (s *store) put(pt *point, r quantity.Rows) {
	if s.folder == nil {
		return
	}
	t, err := s.plan.assemble(pt.Settings, []*point{pt}, []quantity.Rows{r})
	if err == nil {
		err = s.folder.Put(s.plan.description(pt.Settings), t)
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
