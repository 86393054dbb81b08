package notebook

import (
	"context"
	_ "embed" // for explore.js
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html"
	"math"
	"os"
	"os/signal"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/janpfeifer/gonb/gonbui"
	"github.com/janpfeifer/gonb/gonbui/comms"
	"github.com/janpfeifer/gonb/gonbui/dom"
	"github.com/janpfeifer/gonb/gonbui/widgets"

	"odorcode/pkg/table"
)

// browserTimeout is how long Explore waits for a browser before it takes the run for headless.
const browserTimeout = 10 * time.Second

//go:embed explore.js
var exploreScript string

// A Control is a slider for Explore.
type Control struct {
	label    string
	variable *float64
	values   []float64
}

// Slider returns a slider that sets a variable to one of the values. It starts
// at the value nearest to the variable's.
func Slider(label string, variable *float64, values []float64) Control {
	return Control{label, variable, slices.Clone(values)}
}

func (c Control) position() int {
	nearest := 0
	for i, v := range c.values {
		if math.Abs(v-*c.variable) < math.Abs(c.values[nearest]-*c.variable) {
			nearest = i
		}
	}
	return nearest
}

func (c Control) move(position int) {
	*c.variable = c.values[min(max(position, 0), len(c.values)-1)]
}

// Explore shows sliders above what draw returns, which is anything that Show
// takes, and calls draw again whenever one moves. Moves made during a call are
// taken together. It returns on its Done button or an interrupt, and leaves the
// last picture in the notebook. With no browser it shows the first one and returns.
func Explore(draw func() any, controls ...Control) {
	for _, c := range controls {
		if c.variable == nil || len(c.values) == 0 {
			Check(fmt.Errorf("the slider %q needs a variable and at least one value", c.label))
		}
		c.move(c.position())
	}
	last := draw()
	if gonbui.IsNotebook && os.Getenv("ODORCODE_HEADLESS") == "" {
		last = interact(last, draw, controls)
	}
	settings := make([]string, len(controls))
	for i, c := range controls {
		settings[i] = fmt.Sprintf("%s = %.4g", c.label, *c.variable)
	}
	Show(strings.Join(settings, ", "), last)
}

// interact runs the sliders, starting from the given drawing, and returns the last one.
func interact(drawing any, draw func() any, controls []Control) any {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	id := "explore-" + gonbui.UniqueId()
	panel, view := id+"-panel", id+"-view"
	redraw(panel, panelHTML(id, controls))
	redraw(view, viewHTML(drawing))
	defer redraw(panel, "")
	defer redraw(view, "")

	moves := newMoves()
	if !connect(ctx, id, controls, moves) {
		return drawing
	}
	for {
		select {
		case <-ctx.Done():
			return drawing
		case <-moves.changed:
		}
		m := moves.latest()
		if m.Done {
			return drawing
		}
		for i, position := range m.Positions[:min(len(m.Positions), len(controls))] {
			controls[i].move(position)
		}
		drawing = draw()
		redraw(view, viewHTML(drawing))
	}
}

// connect puts GoNB's sliders into the panel, and reports whether a browser answered.
// They wait for one for ever, hence the goroutine.
func connect(ctx context.Context, id string, controls []Control, moves *moves) bool {
	starts := make([]int, len(controls))
	for i, c := range controls {
		starts[i] = c.position()
	}
	answered := make(chan struct{})
	go func() {
		for i, c := range controls {
			widgets.Slider(0, len(c.values)-1, starts[i]).AppendTo(fmt.Sprintf("%s-%d", id, i)).Done()
		}
		comms.Subscribe(id, func(_, message string) { moves.receive(message) })
		dom.TransientJavascript(fmt.Sprintf("(%s)(%q)", exploreScript, id))
		close(answered)
	}()
	select {
	case <-answered:
		return true
	case <-ctx.Done():
	case <-time.After(browserTimeout):
		fmt.Fprintln(os.Stderr, "No browser answered, so there are no sliders. They need JupyterLab at the root of an http:// address.")
	}
	return false
}

// A move is the state of the whole panel, as explore.js sends it.
type move struct {
	Serial    int
	Positions []int
	Done      bool
}

// moves keeps the newest move. GoNB delivers messages in any order, so only
// their serial numbers tell where a dragged slider came to rest.
type moves struct {
	mu      sync.Mutex
	newest  move
	changed chan struct{}
}

func newMoves() *moves { return &moves{changed: make(chan struct{}, 1)} }

func (ms *moves) receive(message string) {
	ms.mu.Lock()
	defer ms.mu.Unlock()
	var m move
	if json.Unmarshal([]byte(message), &m) != nil || m.Serial <= ms.newest.Serial {
		return
	}
	ms.newest = m
	select {
	case ms.changed <- struct{}{}:
	default:
	}
}

func (ms *moves) latest() move {
	ms.mu.Lock()
	defer ms.mu.Unlock()
	return ms.newest
}

func panelHTML(id string, controls []Control) string {
	var b strings.Builder
	fmt.Fprintf(&b, `<div id="%s" class="odorcode-controls" style="display:flex;flex-wrap:wrap;gap:0.4em 1.5em;align-items:center">`, id)
	for i, c := range controls {
		values := make([]string, len(c.values))
		for k, v := range c.values {
			values[k] = fmt.Sprintf("%.4g", v)
		}
		fmt.Fprintf(&b, `<label style="display:flex;gap:0.5em;align-items:center;width:21em"><span style="flex:1;text-align:right">%s</span>`+
			`<span id="%s-%d" style="display:flex"></span><span style="width:3em" data-values="%s">%s</span></label>`,
			html.EscapeString(c.label), id, i, strings.Join(values, " "), values[c.position()])
	}
	b.WriteString(`<button disabled>Done</button></div>`)
	return b.String()
}

func viewHTML(thing any) string {
	if t, ok := thing.(*table.Table); ok && t != nil {
		return t.HTML()
	}
	if !drawable(thing) {
		return "<pre>" + html.EscapeString(Must(text(thing))) + "</pre>"
	}
	image, width, height, err := picture(thing)
	Check(err)
	// The size and the synchronous decoding keep the page still between two pictures.
	return fmt.Sprintf(`<img class="odorcode-view" alt="Figure" decoding="sync" width="%d" height="%d" src="data:image/png;base64,%s">`,
		width, height, base64.StdEncoding.EncodeToString(image))
}
