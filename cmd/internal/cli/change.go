package cli

import (
	"context"
	"errors"
	"iter"

	"github.com/spf13/cobra"

	"github.com/lcdb-go/lcdb/cmd/internal/command"
	"github.com/lcdb-go/lcdb/cmd/internal/console"
	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/text/textual"
	"github.com/lcdb-go/lcdb/query"
)

// changeFlags are those that add and remove share.
type changeFlags struct {
	sourceFlags
	pairs  []*query.Pair
	at     string
	like   db.Edge // the other attributes of those pairs
	format string
}

func (a *app) addChangeFlags(cmd *cobra.Command) *changeFlags {
	f := &changeFlags{format: "text"}
	console.ParsedFlag(cmd, &f.pairs, "edge", "U,V", "an edge from U to V (repeatable)", func(text string) ([]*query.Pair, error) {
		from, to, err := textual.ParsePair(text)
		return append(f.pairs, &query.Pair{From: from, To: to}), err
	})
	console.ParsedFlag(cmd, &f.at, "at", "T", "time T of the edges given by --edge", filled)
	console.ParsedFlag(cmd, &f.like.Amount, "edge-amount", "X", "amount X of the edges given by --edge", filled)
	console.ParsedFlag(cmd, &f.like.Label, "edge-label", "L", "label L of the edges given by --edge", filled)
	console.ChoiceFlag(cmd, &f.format, "format", "form of the report", "text", "json")
	f.sourceFlags = a.addEdgeSourceFlags(cmd)
	return f
}

func (f *changeFlags) check() error {
	switch {
	case len(f.pairs) == 0 && f.at != "":
		return console.Usage("--at needs --edge")
	case len(f.pairs) == 0 && f.like.Amount+f.like.Label != "":
		return console.Usage("--edge-amount and --edge-label need --edge")
	}
	return nil
}

// filled refuses an empty value, such as an unset variable of a script, which would pass for no flag.
func filled(text string) (string, error) {
	if text == "" {
		return "", errors.New("it is empty")
	}
	return text, nil
}

// givenEdges returns the edges of the flag --edge, with the attributes that other flags give.
func (f *changeFlags) givenEdges(info db.Info) (given []db.Edge, err error) {
	like := f.like
	if f.at != "" {
		if like.Time, err = edgefile.ParseTime(f.at, command.TimeUnit(info)); err != nil {
			return nil, console.Usage("--at: %w", err)
		}
	}
	for _, pair := range f.pairs {
		like.From, like.To = pair.From, pair.To
		given = append(given, like)
	}
	return given, nil
}

// fileRows is the edges of a change's files.
type fileRows struct {
	*edgefile.Reader
	isHeld bool // they have all been read
	held   []db.Edge
	places []edgefile.Place // of those
}

// readRows starts on the files. Within the shell's transaction it reads them all, so that a bad row changes nothing.
func (a *app) readRows(ctx context.Context, f *changeFlags, paths []string, info db.Info, bar *console.Bar) (*fileRows, error) {
	f.input.follow(info)
	reader, err := a.newReader(ctx, f.input, paths, bar)
	rows := &fileRows{Reader: reader, isHeld: a.shell != nil && a.shell.tx != nil}
	if err != nil || !rows.isHeld {
		return rows, err
	}
	for e, err := range reader.Edges() {
		if err != nil {
			return nil, err
		}
		rows.held, rows.places = append(rows.held, e), append(rows.places, reader.Place())
	}
	return rows, nil
}

func (r *fileRows) Edges() iter.Seq2[db.Edge, error] {
	if !r.isHeld {
		return r.Reader.Edges()
	}
	return func(yield func(db.Edge, error) bool) {
		for i := 0; i < len(r.held) && yield(r.held[i], nil); i++ {
		}
	}
}

// changing runs change in the shell's open transaction, or else in one of its own, and reports on it.
func (a *app) changing(ctx context.Context, path string, f *changeFlags, change func(*db.Tx, db.Info) error) error {
	var changes db.Changes
	var err error
	if s := a.shell; s != nil && s.tx != nil && f.graph == s.graph {
		f.input.trustNamesOf(ctx, &s.tx.Reader) // the files are read before any of their names is added
		changes, err = s.change(ctx, change)
	} else {
		err = a.withGraph(ctx, path, f.databaseFlags, writing, func(g *db.Graph) error {
			f.input.trustNamesOf(ctx, &g.Reader)
			changes, err = commitChange(ctx, g, change)
			return err
		})
	}
	if err != nil {
		return console.Unchanged(err)
	}
	a.reportChanges(f.format, changes)
	return nil
}

func commitChange(ctx context.Context, g *db.Graph, change func(*db.Tx, db.Info) error) (db.Changes, error) {
	tx, err := g.Begin(ctx)
	if err != nil {
		return db.Changes{}, err
	}
	defer tx.Rollback()
	info, err := tx.Info()
	if err == nil {
		err = change(tx, info)
	}
	if err != nil {
		return db.Changes{}, err
	}
	return tx.Commit()
}

// reportChanges prints what was done. If only that fails, the command still succeeds, since any other
// status promises that nothing changed.
func (a *app) reportChanges(format string, changes db.Changes) {
	if err := render.Changes(a.Out, format, changes); err != nil && !console.IsClosedPipe(err) {
		a.Say("note: the change was made, but standard output did not take the report: %v", err)
	}
}
