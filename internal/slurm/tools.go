package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// scheduler holds what Slurm's tools need to act on one array.
type scheduler struct {
	Array
	name string
}

// entry is what squeue says of one task.
type entry struct {
	job           string
	task          int
	state, reason string
}

var (
	queueLine = regexp.MustCompile(`(?m)^\s*(\d+)\|(\d+)\|(\w+)\|(.*)$`)
	jobNumber = regexp.MustCompile(`(?m)^(\d+)(;.*)?$`)
	transient = regexp.MustCompile(`(?i)unable to contact slurm controller|timed out|zero bytes were transmitted|temporarily|connection (refused|reset)|standby mode`)
)

// queue lists the array's tasks, with those that ended in the last minutes.
func (s *scheduler) queue(ctx context.Context) ([]entry, error) {
	out, err := call(ctx, "", "squeue", append(s.selection(), "--all", "--array", "--noheader", "--states=all", "--format=%F|%K|%T|%r")...)
	var entries []entry
	for _, m := range queueLine.FindAllStringSubmatch(out, -1) {
		if task, err := strconv.Atoi(m[2]); err == nil {
			entries = append(entries, entry{m[1], task, m[3], strings.TrimSpace(m[4])})
		}
	}
	return entries, err
}

func (s *scheduler) selection() []string {
	return []string{"--name=" + s.name, "--user=" + strconv.Itoa(os.Getuid())}
}

// submit returns the new job's number.
func (s *scheduler) submit(ctx context.Context, tasks []int) (string, error) {
	args := []string{"--parsable", "--job-name=" + s.name, "--array=" + ranges(tasks), "--ntasks=1", "--export=ALL", "--output=/dev/null"}
	for _, option := range [][2]string{{"partition", s.Partition}, {"time", s.Time}, {"account", s.Account}} {
		if option[1] != "" {
			args = append(args, "--"+option[0]+"="+option[1])
		}
	}
	if s.CPUs > 0 {
		args = append(args, "--cpus-per-task="+strconv.Itoa(s.CPUs))
	}
	for _, task := range tasks {
		_ = os.Remove(s.logPath(task)) // an earlier attempt's would mislead
	}
	out, err := call(ctx, s.script(), "sbatch", args...)
	if err != nil {
		if strings.Contains(err.Error(), "job array specification") {
			err = fmt.Errorf("%w (the cluster's MaxArraySize may allow fewer tasks)", err)
		}
		return "", err
	}
	m := jobNumber.FindStringSubmatch(out)
	if m == nil {
		return "", fmt.Errorf("sbatch gave no job number: %.200q", out)
	}
	return m[1], nil
}

// script opens the log by itself, because sbatch reads % and \ in a path as
// patterns. Its first command ends the part in which sbatch looks for options.
func (s *scheduler) script() string {
	words := make([]string, len(s.Command))
	for i, word := range s.Command {
		words[i] = quote(word)
	}
	const task = `"$SLURM_ARRAY_TASK_ID"`
	return "#!/bin/sh\n" +
		"exec >" + quote(filepath.Join(s.Dir, "task-")) + task + ".log 2>&1\n" +
		"exec " + strings.Join(words, " ") + " " + task + "\n"
}

// quote makes s one word for the shell. It parts CR from LF, since sbatch
// refuses a script in which they meet.
func quote(s string) string {
	return "'" + strings.NewReplacer("'", `'\''`, "\r", "\r''").Replace(s) + "'"
}

// cancel works although ctx is cancelled.
func (s *scheduler) cancel(ctx context.Context, patience time.Duration) error {
	ctx, stop := context.WithTimeout(context.WithoutCancel(ctx), patience)
	defer stop()
	if _, err := call(ctx, "", "scancel", s.selection()...); err != nil {
		return fmt.Errorf("tasks may still run; stop them with `scancel --name=%s` (%v)", s.name, err)
	}
	return nil
}

// call runs one of Slurm's tools, with no shell between.
func call(ctx context.Context, input, tool string, args ...string) (string, error) {
	const longest = 3 * time.Minute // sbatch retries by itself for two
	ctx, stop := context.WithTimeout(ctx, longest)
	defer stop()
	var stderr strings.Builder
	cmd := exec.CommandContext(ctx, tool, args...)
	cmd.Env = slices.DeleteFunc(os.Environ(), interferes)
	cmd.Stdin, cmd.Stderr, cmd.WaitDelay = strings.NewReader(input), &stderr, 200*time.Millisecond
	out, err := cmd.Output()
	switch {
	case err == nil, errors.Is(err, exec.ErrWaitDelay):
		return string(out), nil
	case ctx.Err() != nil:
		return "", fmt.Errorf("%s timed out", tool)
	}
	message := strings.NewReplacer(tool+": error: ", "", "\n", "; ").Replace(strings.TrimSpace(stderr.String()))
	return "", fmt.Errorf("%s: %s", tool, cmp.Or(message, err.Error()))
}

// interferes reports whether a variable of the environment would hide tasks
// from squeue or scancel, or keep sbatch from returning.
func interferes(variable string) bool {
	return strings.HasPrefix(variable, "SQUEUE_") || strings.HasPrefix(variable, "SCANCEL_") || strings.HasPrefix(variable, "SBATCH_WAIT=")
}

// ranges writes rising numbers as Slurm does: 0-3,7.
func ranges(numbers []int) string {
	var parts []string
	for i := 0; i < len(numbers); i++ {
		first := i
		for i+1 < len(numbers) && numbers[i+1] == numbers[i]+1 {
			i++
		}
		part := strconv.Itoa(numbers[first])
		if i > first {
			part += "-" + strconv.Itoa(numbers[i])
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ",")
}
