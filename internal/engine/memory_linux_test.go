package engine

import (
	"testing"
	"testing/fstest"
)

func TestAvailableMemoryHeedsControlGroups(t *testing.T) {
	for name, c := range map[string]struct {
		files map[string]string
		want  float64
	}{
		"no limit": {map[string]string{"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/memory.max": "max\n"}, 8192},
		"version 2, limit on a parent": {map[string]string{
			"proc/self/cgroup":                  "0::/job/step\n",
			"sys/fs/cgroup/job/step/memory.max": "max\n",
			"sys/fs/cgroup/job/memory.max":      "5000\n",
			"sys/fs/cgroup/job/memory.stat":     "anon 1000\nfile 3000\n",
		}, 4000},
		"version 1, in a container": {map[string]string{
			"proc/self/cgroup":                           "5:cpu:/\n4:memory:/docker/abc\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "3000\n",
			"sys/fs/cgroup/memory/memory.stat":           "rss 1\ntotal_rss 500\n",
		}, 2500},
	} {
		root := fstest.MapFS{"proc/meminfo": {Data: []byte("MemTotal:   16 kB\nMemAvailable:    8 kB\n")}}
		for file, text := range c.files {
			root[file] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := availableIn(root); got != c.want {
			t.Errorf("%s: got %g, want %g", name, got, c.want)
		}
	}
}
