//go:build unix

package slurm

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// These tests replace Slurm's tools with scripts, for faults that a real
// cluster does not produce on demand.

var brief = patience{minPoll: time.Millisecond, maxPoll: time.Millisecond, submit: time.Minute, controller: time.Minute, files: time.Minute}

const unreachable = `echo "error: Unable to contact slurm controller (connect failure)" >&2; exit 1`

// fake installs scripts in which $n counts the tool's calls from 1. It returns
// a function that gives that count.
func fake(t *testing.T, sbatch, squeue string) (calls func(tool string) int) {
	dir := t.TempDir()
	for tool, body := range map[string]string{"sbatch": sbatch, "squeue": squeue, "scancel": ""} {
		script := "#!/bin/sh\necho >>\"$0.calls\"; n=$(($(wc -l <\"$0.calls\")))\n" + body + "\n"
		must(t, os.WriteFile(filepath.Join(dir, tool), []byte(script), 0o777))
	}
	t.Setenv("PATH", dir+":"+os.Getenv("PATH"))
	return func(tool string) int {
		lines, _ := os.ReadFile(filepath.Join(dir, tool+".calls"))
		return len(lines)
	}
}

func never(int) bool { return false }

func TestPassingFaults(t *testing.T) {
	for name, c := range map[string]struct{ sbatch, squeue, note string }{
		"controller away at the start": {"echo 7", `case $n in 1|2) ` + unreachable + `;; 3) ;; *) echo '7|0|RUNNING|None';; esac`, "does not answer"},
		"controller away later":        {"echo '7;cluster'", `[ $n = 1 ] && exit; ` + unreachable, "does not answer"},
		"sbatch times out on a job that it submitted": {
			`echo "Socket timed out on send/recv operation" >&2; exit 1`, `[ $n = 1 ] || echo '7|0|RUNNING|None'`, "waiting for Slurm job 7"},
		"slow file system":           {"echo 7", `[ $n = 1 ] || echo '7|0|COMPLETED|None'`, "submitted Slurm job 7 with task 0"},
		"slow and soon forgotten":    {"echo 7", `[ $n != 2 ] || echo '7|0|RUNNING|None'`, "submitted"},
		"an earlier job's failure":   {"echo 7", `echo '6|0|FAILED|None'; [ $n = 1 ] || echo '7|0|PENDING|QOSMaxJobs'`, "job 7 is waiting: QOSMaxJobs"},
		"the user's squeue settings": {"echo 7", `[ $n = 1 ] || [ "$SQUEUE_PARTITION" ] || echo '7|0|PENDING|None'`, "submitted"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Setenv("SQUEUE_PARTITION", "gpu")
			calls := fake(t, c.sbatch, c.squeue)
			var log strings.Builder
			a := Array{Dir: t.TempDir(), Command: []string{"true"}, Tasks: []int{0}, Log: &log}
			must(t, a.run(t.Context(), brief, func(int) bool { return calls("squeue") > 5 }, nil))
			if calls("sbatch") != 1 || strings.Count(log.String(), c.note) != 1 {
				t.Errorf("%d submissions, and the notes:\n%s", calls("sbatch"), &log)
			}
		})
	}
}

func TestLastingFaults(t *testing.T) {
	for want, squeue := range map[string]string{
		"the tasks may still run":                         `[ $n = 1 ] && exit; ` + unreachable,
		"squeue: no configuration":                        `echo "squeue: error: no configuration" >&2; exit 1`,
		"its result did not arrive and left no log: do":   `echo '7|0|COMPLETED|None'`,
		"task 1 (job 7_1) reached its time limit":         `echo '7|1|TIMEOUT|TimeLimit'`,
		"cancelled before it started\n  and tasks 10-11,": ``,
	} {
		calls := fake(t, "echo 7", squeue)
		a := Array{Dir: t.TempDir(), Command: []string{"true"}, Tasks: []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}}
		wantError(t, a.run(t.Context(), patience{}, never, nil), want)
		if calls("scancel") > 0 {
			t.Errorf("%s: the job was cancelled", want)
		}
	}
}

func TestWithoutSlurm(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	a := Array{Dir: t.TempDir(), Command: []string{"true"}, Tasks: []int{0}}
	wantError(t, a.Run(t.Context(), never, nil), "cannot find Slurm's sbatch")
	must(t, a.Run(t.Context(), func(int) bool { return true }, nil))
}
