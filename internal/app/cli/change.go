package cli

import (
	"context"
	"errors"
	"iter"
	"time"

	"github.com/spf13/cobra"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/app/command"
	"github.com/lcdb-go/lcdb/internal/app/console"
	"github.com/lcdb-go/lcdb/internal/app/render"
	"github.com/lcdb-go/lcdb/internal/text/textual"
	"github.com/lcdb-go/lcdb/query"
)

// changeFlags are those that add and remove share.
type changeFlags struct {
	sourceFlags
	pairs  []*query.Pair
	at     string
	format string
}

func (a *app) addChangeFlags(cmd *cobra.Command, atUsage string) *changeFlags {
	f := &changeFlags{format: "text"}
	console.ParsedFlag(cmd, &f.pairs, "edge", "U,V", "an edge from U to V (repeatable)", func(text string) ([]*query.Pair, error) {
		from, to, err := textual.ParsePair(text)
		return append(f.pairs, &query.Pair{From: from, To: to}), err
	})
	console.ParsedFlag(cmd, &f.at, "at", "T", atUsage, filled)
	console.ChoiceFlag(cmd, &f.format, "format", "form of the report", "text", "json")
	f.sourceFlags = a.addEdgeSourceFlags(cmd)
	return f
}

// filled refuses an empty value, such as an unset variable of a script, which would pass for no flag.
func filled(text string) (string, error) {
	if text == "" {
		return "", errors.New("it is empty")
	}
	return text, nil
}

func parseTime(flag, text string, info db.Info) (t time.Time, err error) {
	if text != "" {
		t, err = edgefile.ParseTime(text, command.TimeUnit(info))
		if err != nil {
			return t, console.Usage("--%s: %w", flag, err)
		}
	}
	return t, nil
}

// edges returns the edges given by --edge and in the files, and the reader of the files.
// Within the shell's transaction it reads them all first, so that a bad row changes nothing.
func (a *app) edges(ctx context.Context, f *changeFlags, like db.Edge, paths []string, info db.Info, bar *console.Bar) (iter.Seq2[db.Edge, error], *edgefile.Reader, error) {
	f.input.follow(info)
	reader, err := a.newReader(ctx, f.input, paths, bar)
	if err == nil {
		like.Time, err = parseTime("at", f.at, info)
	}
	var given []db.Edge
	for _, pair := range f.pairs {
		like.From, like.To = pair.From, pair.To
		given = append(given, like)
	}
	var rest iter.Seq2[db.Edge, error] = func(func(db.Edge, error) bool) {}
	if err != nil {
		return nil, nil, err
	}
	if a.shell == nil || a.shell.tx == nil {
		rest = reader.Edges()
	} else {
		for e, err := range reader.Edges() {
			if err != nil {
				return nil, nil, err
			}
			given = append(given, e)
		}
	}
	return func(yield func(db.Edge, error) bool) {
		for _, e := range given {
			if !yield(e, nil) {
				return
			}
		}
		rest(yield)
	}, reader, nil
}

// changing runs change in the shell's open transaction, or else in one of its own, and reports on it.
func (a *app) changing(ctx context.Context, path string, f *changeFlags, change func(*db.Tx, db.Info) error) error {
	if len(f.pairs) == 0 && f.at != "" {
		return console.Usage("--at needs --edge")
	}
	var changes db.Changes
	var err error
	if s := a.shell; s != nil && s.tx != nil && f.graph == s.graph {
		changes, err = s.change(ctx, change)
	} else {
		err = a.withGraph(ctx, path, f.databaseFlags, writing, func(g *db.Graph) error {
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
