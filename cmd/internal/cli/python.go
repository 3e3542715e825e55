package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/lcdb-go/lcdb/cmd/internal/bridge"
	"github.com/lcdb-go/lcdb/cmd/internal/command"
	"github.com/lcdb-go/lcdb/cmd/internal/console"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/text/tabular"
	"github.com/lcdb-go/lcdb/internal/text/textual"
	"github.com/lcdb-go/lcdb/query"
)

// pythonFlag, as the only argument, makes the program serve the Python package.
const pythonFlag = "--serve-python"

// integerHint marks a graph whose vertices Python gave as whole numbers.
const integerHint = "vertices"

// typeHint, before the name of a property, is the hint that has its type in Python.
const typeHint = "python type of "

// pythonHost runs Python's requests as command lines. A database or a transaction is held open by an exchange of its own, and
// commands run within it as they do in the shell.
type pythonHost struct{ held sync.Map }

type heldShell struct {
	*shell
	inTurn  sync.Mutex    // for a transaction
	closing chan struct{} // of a database
}

// exchangeLines hands on what a command says.
type exchangeLines struct{ *bridge.Exchange }

func (x exchangeLines) Write(line []byte) (int, error) {
	x.Tell(bridge.Said, bridge.InKeywords(strings.TrimSuffix(string(line), "\n")))
	return len(line), nil
}

func servePython() int {
	c := console.Standard()
	if err := bridge.Serve(os.Stdin, os.Stdout, new(pythonHost).run); err != nil {
		c.Say("lcdb: %v", err)
		return console.StatusError
	}
	return console.StatusDone
}

func (h *pythonHost) run(ctx context.Context, x *bridge.Exchange) *bridge.Failure {
	a := &app{Console: &console.Console{In: x, Out: x, Err: exchangeLines{x}}, input: x, python: x}
	a.OnProgress = func(text string, done float64) { x.Tell(bridge.Progress, []any{text, done}) }
	err := h.runIn(ctx, a)
	if err == nil {
		return nil
	}
	if wanted := (tabular.WithheldError{}); errors.As(err, &wanted) {
		names, _ := json.Marshal(wanted) // texts cannot fail
		return &bridge.Failure{Kind: "_Withheld", Message: string(names)}
	}
	return &bridge.Failure{Kind: exceptionOf(err), Message: bridge.InKeywords(console.Explain(err))}
}

func (h *pythonHost) runIn(ctx context.Context, a *app) error {
	x := a.python
	if x.Within != 0 {
		value, isOpen := h.held.Load(x.Within)
		if !isOpen {
			return db.ErrClosed
		}
		held := value.(*heldShell)
		if held.cancelTx == nil {
			x.Closing = held.closing
			a.shell = &shell{app: a, ctx: ctx, database: held.database, path: held.path, graph: held.graph}
		} else {
			held.inTurn.Lock()
			defer held.inTurn.Unlock()
			if held.tx == nil {
				return db.ErrTxDone
			}
			a.shell, held.app = held.shell, a
		}
	}
	// Making only the command that is asked for keeps a small query under a millisecond.
	root := &cobra.Command{Use: "lcdb", CompletionOptions: cobra.CompletionOptions{DisableDefaultCmd: true}}
	switch row := command.Named(x.Arguments[0]); {
	case row != nil:
		root.AddCommand(a.askCommand(row))
	case x.Arguments[0] == "begin":
		return h.holdTransaction(ctx, a)
	case x.Arguments[0] == "open":
		root.AddCommand(h.openCommand(a))
	default:
		root = a.rootCommand()
	}
	return a.Run(ctx, root, x.Arguments)
}

// hold lets other exchanges run within a shell, and returns the input that Python sends when it is done with it.
func (h *pythonHost) hold(x *bridge.Exchange, held *heldShell) ([]byte, error) {
	h.held.Store(x.Number, held)
	defer h.held.Delete(x.Number)
	return io.ReadAll(x)
}

func (h *pythonHost) openCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{Use: "open [DB]"}
	isReadOnly := cmd.Flags().Bool("read-only", false, "")
	f := a.addDatabaseFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		use := func(d *db.DB) error {
			held := &heldShell{shell: &shell{database: d, path: "the database", graph: f.graph}, closing: make(chan struct{})}
			defer close(held.closing)
			_, err := h.hold(a.python, held)
			return err
		}
		if len(args) > 0 {
			return a.withDatabase(cmd.Context(), args[0], f, db.Options{ReadOnly: *isReadOnly, TakeTurns: true}, use)
		}
		d, err := db.OpenMemory()
		if err != nil {
			return err
		}
		return cmp.Or(use(d), d.Close())
	}
	return cmd
}

// holdTransaction commits if Python's last word is not empty.
func (h *pythonHost) holdTransaction(ctx context.Context, a *app) error {
	s := a.shell
	if err := cmp.Or(a.makeGraphForPython(ctx, false), s.begin(ctx)); err != nil {
		return err
	}
	held := &heldShell{shell: s}
	word, err := h.hold(a.python, held)
	held.inTurn.Lock()
	defer held.inTurn.Unlock()
	switch {
	case s.tx == nil && len(word) > 0:
		return fmt.Errorf("%w: a change failed halfway, which rolled it back", db.ErrTxDone)
	case s.tx == nil:
		return err
	}
	defer s.endTx()
	if err == nil && len(word) > 0 {
		_, err = s.tx.Commit()
	}
	return err
}

// exceptionOf names the class of an error in Python.
func exceptionOf(err error) string {
	for _, class := range []struct {
		name  string
		kinds []error
	}{
		{"Timeout", []error{command.ErrTimeout}},
		{"CycleFound", []error{console.ErrFound}},
		{"NoGraph", []error{db.ErrNoGraph}},
		{"NotFound", []error{db.ErrNoVertex, db.ErrNoIndex, db.ErrNoLog, db.ErrNoDatabase, fs.ErrNotExist}},
		{"BadInput", []error{db.ErrInvalidInput, db.ErrRepeat, edgefile.ErrBadRow, edgefile.ErrBadFile, edgefile.ErrAmbiguous, edgefile.ErrBadOption}},
		{"InvalidQuery", []error{query.ErrInvalid}},
		{"LogGap", []error{db.ErrLogGap}},
		{"InUse", []error{db.ErrInUse}},
	} {
		if slices.ContainsFunc(class.kinds, func(kind error) bool { return errors.Is(err, kind) }) {
			return class.name
		}
	}
	if errors.As(err, new(command.Misuse)) {
		return "InvalidQuery"
	}
	return "Error"
}

// makeGraphForPython lets the first change to a new database find a graph.
func (a *app) makeGraphForPython(ctx context.Context, isUndirected bool) error {
	if a.python == nil || slices.Contains(a.shell.database.Graphs(), a.shell.graph) {
		return nil
	}
	_, err := a.shell.database.LoadFrom(ctx, a.shell.graph, db.NewSource(nil, db.Schema{Undirected: isUndirected}), nil)
	return err
}

// declaredByPython adds to Python's input what the request says of its columns.
func (a *app) declaredByPython(input edgefile.Input) edgefile.Input {
	declared := tabular.Declaration{Units: map[string]time.Duration{}, Withheld: a.python.Withheld, Unfit: a.python.Unfit}
	for column, kind := range a.python.Types {
		if unit, isDuration := strings.CutPrefix(kind, "duration "); isDuration {
			declared.Units[column], _ = time.ParseDuration("1" + unit) // zero declares nothing
		}
	}
	return edgefile.Input{Name: input.Name, Open: func() (io.ReadCloser, error) {
		r, err := input.Open()
		return tabular.DeclaredInput{ReadCloser: r, Declaration: declared}, err
	}}
}

// markIntegers notes in the schema of Python's input whether its vertices are whole numbers, and the types of its
// properties. It tells Python which columns are in use.
func (a *app) markIntegers(schema db.Schema) db.Schema {
	if a.python == nil {
		return schema
	}
	hints := map[string]string{}
	isNumber := func(role string) bool { // pandas makes floats of whole numbers that have a gap
		return slices.Contains([]string{"int", "float"}, a.python.Types[schema.Columns[role]])
	}
	if isNumber("source") && isNumber("target") {
		hints[integerHint] = "integers"
	}
	for column, kind := range a.python.Types {
		name := strings.TrimPrefix(column, "prop:")
		if slices.Contains(schema.Kept, name) || strings.HasPrefix(name, "vertex:") {
			hints[typeHint+name] = kind
		}
	}
	maps.Copy(hints, schema.Hints)
	schema.Hints = hints
	a.tellPython(schema.Columns, schema.Kept, hints)
	return schema
}

// tellPythonOf says how to read the results of a graph.
func (a *app) tellPythonOf(info db.Info) {
	if a.python != nil {
		a.tellPython(info.Columns, info.Properties, info.Hints)
	}
}

func (a *app) tellPython(columns map[string]string, properties []string, hints map[string]string) {
	types := map[string]string{}
	for hint, kind := range hints {
		if name, isType := strings.CutPrefix(hint, typeHint); isType {
			types[name] = kind
		}
	}
	a.python.Tell(bridge.Graph, map[string]any{
		"integers": hints[integerHint] != "", "ends": []string{columns["source"], columns["target"]}, "properties": properties, "types": types,
	})
}

// answerPython is a row's Run in the forms that the package reads.
func (k *asker) answerPython(ctx context.Context, call *command.Call) error {
	switch {
	case k.python.Numbered:
		return k.python.WriteCycles(ctx, call.Graph, call.Query)
	case k.row.Answer == nil || k.output.IsChosen():
		return k.row.Run(ctx, call)
	}
	call.Style.Format = "json"
	answer, err := k.row.Answer(ctx, call)
	if err != nil {
		return err
	}
	return textual.WriteJSON(k.Out, answer)
}
