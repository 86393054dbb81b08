package engine

import (
	"io/fs"
	"os"
	"path"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// adviseHugePages spares the address translation cache, which random rows of a
// large matrix would miss every time. It is only advice.
func adviseHugePages(memory []byte) { _ = unix.Madvise(memory, unix.MADV_HUGEPAGE) }

func availableMemory() float64 { return availableIn(os.DirFS("/")) }

// availableIn is the least of the system's available memory and the room left
// in each control group around this process, such as a container or Slurm job.
func availableIn(root fs.FS) float64 {
	available := float64(unknownMemory)
	if kB, ok := readNumber(root, "proc/meminfo", "MemAvailable:"); ok {
		available = 1024 * kB
	}
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		_, rest, _ := strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(rest, ":")
		layout, ok := cgroupLayouts[controllers]
		if !ok {
			continue
		}
		for dir := path.Join(layout.mount, group); strings.HasPrefix(dir, layout.mount); dir = path.Dir(dir) {
			if limit, ok := readNumber(root, path.Join(dir, layout.limit), ""); ok {
				used, _ := readNumber(root, path.Join(dir, "memory.stat"), layout.used)
				available = min(available, max(limit-used, 0))
			}
		}
	}
	return available
}

// cgroupLayouts gives the files of versions 2 and 1, by their controller's name.
// The memory in use leaves out cached files, which the kernel drops on demand.
var cgroupLayouts = map[string]struct{ mount, limit, used string }{
	"":       {"sys/fs/cgroup", "memory.max", "anon "},
	"memory": {"sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss "},
}

// readNumber returns the number after key on the first line that starts with it.
func readNumber(root fs.FS, name, key string) (float64, bool) {
	text, _ := fs.ReadFile(root, name)
	for line := range strings.Lines(string(text)) {
		if rest, ok := strings.CutPrefix(line, key); ok {
			word, _, _ := strings.Cut(strings.TrimSpace(rest), " ")
			x, err := strconv.ParseFloat(word, 64)
			return x, err == nil
		}
	}
	return 0, false
}
