package progress

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"golang.org/x/term"
)

const (
	barWidth    = 24
	logInterval = 10 * time.Second
)

// Terminal returns a display for Start that writes to w. On a terminal it
// redraws one line, and clears it at the end. In a file or a pipe it writes a
// plain line every ten seconds.
func Terminal(w io.Writer, label string) func(State) {
	if f, ok := w.(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		return redraw(w, label, func() int {
			if width, _, err := term.GetSize(int(f.Fd())); err == nil && width > 0 {
				return width
			}
			return 80
		})
	}
	var last time.Time
	return func(s State) {
		if !s.Done && time.Since(last) >= logInterval {
			last = time.Now()
			_, _ = fmt.Fprintf(w, "%s: %v\n", label, s) // a lost line must not stop the work
		}
	}
}

// redraw covers the old line with spaces, which needs no escape codes. The line
// is cut to the terminal, because a carriage return cannot undo a wrap.
func redraw(w io.Writer, label string, columns func() int) func(State) {
	shown := 0
	return func(s State) {
		if s.Done {
			_, _ = fmt.Fprintf(w, "\r%*s\r", shown, "")
			return
		}
		full := int(s.Fraction * barWidth)
		bar := strings.Repeat("#", full) + strings.Repeat("-", barWidth-full)
		line := []rune(fmt.Sprintf("%-*s", shown, fmt.Sprintf("%s [%s] %v", label, bar, s)))
		shown = min(len(line), columns()-1)
		_, _ = fmt.Fprintf(w, "\r%s", string(line[:shown]))
	}
}
