package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/lcdb-go/lcdb/internal/app/console"
	"github.com/lcdb-go/lcdb/internal/app/render"
	"github.com/lcdb-go/lcdb/query"
)

func (a *app) groupsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "groups SRC -k K",
		Short: "Show the tangles: vertices that cycles join to each other",
		Long: `Show the connected parts of the union of a query's cycles, the largest first, each with a shortest
cycle as an example. At -k all they are the strongly connected components that hold a cycle.`,
		Example: `  lcdb groups imports.csv -k all
  lcdb groups bank.lcdb -k 6 --chronological --window 7d --format tsv
  lcdb groups imports.csv -k all --merge-by 'split(name, "/")[0]' -o folders.svg`,
	}
	var failIfFound bool
	a.asking(cmd, render.GroupFormats, []string{"sort", "show"}, func(ctx context.Context, q *question) error {
		groups, err := render.Groups(ctx, q.out, q.graph, q.info, q.query, q.style)
		if failIfFound && groups > 0 && (err == nil || console.IsClosedPipe(err)) {
			return console.ErrFound
		}
		if err == nil && groups == 0 && console.IsTerminal(a.Err) {
			a.Say("no cycles")
		}
		return err
	})
	cmd.Flags().BoolVar(&failIfFound, "fail-if-found", false, "exit with status 4 if there is a cycle")
	return cmd
}

func (a *app) cutCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "cut SRC -k K",
		Short: "Find few edges, or vertices, that break every cycle",
		Long: `Find a small set of pairs of vertices, or of vertices, that meets every cycle of a query and from which
none can be left out. It comes with a lower bound on the smallest such set. Nothing is changed.`,
		Example: `  lcdb cut imports.csv -k all
  lcdb cut bank.lcdb -k 6 --chronological --by-vertex
  lcdb cut deps.lcdb -k all --format tsv | lcdb remove deps.lcdb -`,
	}
	var cutting query.Cutting
	cmd.Flags().BoolVar(&cutting.ByVertex, "by-vertex", false, "cut vertices, not pairs")
	return a.asking(cmd, render.CutFormats, []string{"sort", "show"}, func(ctx context.Context, q *question) error {
		cut, err := q.graph.Cut(ctx, q.query, cutting)
		if q.query.Chordless {
			return console.AsUsage(err)
		}
		if err != nil {
			return err
		}
		return render.Cut(q.out, q.style, cut, cutting.ByVertex)
	})
}
