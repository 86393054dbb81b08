package cache

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"time"

	"odorcode/internal/atomicfile"
	"odorcode/pkg/table"
)

// Kind tells what an entry is.
type Kind int

// The kinds of entry.
const (
	Result    Kind = iota
	Damaged        // a result that does not open
	Newer          // a result in a later release's format
	Temporary      // a write that is under way, or was killed
	Job            // the folder of an unfinished cluster job
)

// Entry is something that the cache has made.
type Entry struct {
	Kind       Kind
	Path       string
	Bytes      int64
	Written    time.Time
	Provenance table.Provenance // of a Result
}

var (
	groupName = regexp.MustCompile(`^([0-9a-f]{2}|slurm)$`)
	entryName = regexp.MustCompile(`^[0-9a-f]{32}(\.arrow)?$`)
)

// Entries lists the cache. It passes over whatever else is in the folder, so
// that pruning can never remove a user's own files.
func (f *Folder) Entries() ([]Entry, error) {
	groups, err := os.ReadDir(f.Dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var entries []Entry
	for _, group := range groups {
		if !group.IsDir() || !groupName.MatchString(group.Name()) {
			continue
		}
		dir := filepath.Join(f.Dir, group.Name())
		files, err := os.ReadDir(dir)
		if err != nil {
			return nil, err
		}
		for _, file := range files {
			if entry, ok := inspect(filepath.Join(dir, file.Name())); ok {
				entries = append(entries, entry)
			}
		}
	}
	return entries, nil
}

func inspect(path string) (e Entry, ok bool) {
	info, err := os.Lstat(path)
	if err != nil { // another process has just renamed or removed it
		return e, false
	}
	e = Entry{Path: path, Bytes: info.Size(), Written: info.ModTime()}
	switch {
	case atomicfile.IsTemporary(path):
		e.Kind = Temporary
	case !entryName.MatchString(info.Name()):
		return e, false
	case info.IsDir():
		e.Kind = Job
		return e, filepath.Base(filepath.Dir(path)) == "slurm"
	default:
		switch t, err := table.Open(path); {
		case errors.Is(err, table.ErrNewerFormat):
			e.Kind = Newer
		case err != nil:
			e.Kind = Damaged
		default:
			e.Provenance = t.Provenance
		}
	}
	return e, true
}
