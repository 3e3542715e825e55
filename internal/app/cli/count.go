package cli

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/lcdb-go/lcdb/internal/app/console"
	"github.com/lcdb-go/lcdb/internal/app/render"
	"github.com/lcdb-go/lcdb/internal/text/timetext"
	"github.com/lcdb-go/lcdb/query"
)

func (a *app) countCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "count SRC -k K",
		Short: "Count the cycles of each length up to K",
		Long: `Count the cycles of each length up to K, exactly. Up to length 8 this needs no listing,
and takes seconds for trillions of cycles. For longer ones, --estimate gives a figure in time.`,
		Example: `  lcdb count web.lcdb -k 6
  lcdb count edges.txt.gz -k 5 --through 701 --format json
  lcdb count web.lcdb -k 12 --estimate --budget 30s`,
	}
	var estimate bool
	sampling := query.Sampling{Budget: 5 * time.Second}
	a.asking(cmd, []string{"text", "json"}, []string{"sort", "show"}, func(ctx context.Context, q *question) error {
		if estimate {
			e, err := q.graph.Estimate(ctx, q.query, sampling)
			if err != nil {
				return console.AsUsage(err)
			}
			return render.Estimate(q.out, q.style.Format, e, sampling.Seed)
		}
		counts, err := q.graph.Count(ctx, q.query)
		if err != nil && !errors.Is(err, console.ErrTimeout) {
			return err
		}
		return errors.Join(err, render.Counts(q.out, q.style.Format, counts))
	})
	cmd.Flags().BoolVar(&estimate, "estimate", false, "sample, and give a 95% confidence interval")
	console.ParsedFlag(cmd, &sampling.Budget, "budget", "D", "with --estimate, how long to sample (default 5s)",
		func(text string) (time.Duration, error) { return timetext.ParseSpan(text, time.Second) })
	cmd.Flags().IntVar(&sampling.Samples, "samples", 0, "with --estimate, take `N` samples, for a result that can be repeated")
	cmd.Flags().Uint64Var(&sampling.Seed, "seed", 1, "with --estimate, the `SEED` of the sampling")
	cmd.PreRunE = func(*cobra.Command, []string) error {
		if !estimate && slices.ContainsFunc([]string{"budget", "samples", "seed"}, cmd.Flags().Changed) {
			return console.Usage("--budget, --samples and --seed need --estimate")
		}
		return nil
	}
	return cmd
}

func (a *app) topCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "top SRC -k K",
		Short: "Rank vertices or edges by the cycles they lie on",
		Example: `  lcdb top bank.lcdb -k 5
  lcdb top deps.lcdb -k all --edges -n 5        which imports to cut first
  lcdb top bank.lcdb -k 5 -n 0 -o features.csv  a row for every vertex`,
	}
	var ranking query.Ranking
	cmd.Flags().IntVarP(&ranking.N, "number", "n", 20, "show the first `N`; 0 shows all")
	cmd.Flags().BoolVar(&ranking.Edges, "edges", false, "rank edges, not vertices")
	cmd.PreRunE = func(*cobra.Command, []string) error {
		if ranking.N < 0 {
			return console.Usage("-n must be 0 or more")
		}
		return nil
	}
	return a.asking(cmd, render.ScoreFormats, []string{"sort", "limit"}, func(ctx context.Context, q *question) error {
		scores, err := q.graph.Top(ctx, q.query, ranking)
		if err != nil {
			return err
		}
		return render.Scores(q.out, q.style, scores, q.query, ranking.Edges)
	})
}
