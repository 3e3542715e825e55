package cli

import (
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/lcdb-go/lcdb/cmd/internal/command"
	"github.com/lcdb-go/lcdb/cmd/internal/console"
	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/textual"
)

func (a *app) indexCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "index",
		Short: "Store cycles, and keep them true as edges change",
		Long: `An index stores the cycles of a range of lengths under any edge rules. Every change updates it
in the same commit. Queries with the same rules use it where that is faster.
With --log, it also remembers which cycles came and went.`,
		Args: console.Arguments(),
		RunE: func(*cobra.Command, []string) error { return console.Usage("choose create, list, log or drop") },
	}
	cmd.AddCommand(a.indexCreateCommand(), a.indexListCommand(), a.indexLogCommand(), a.indexDropCommand())
	return cmd
}

func (a *app) indexCreateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "create DB NAME -k K",
		Short:   "Build an index",
		Example: "  lcdb index create bank.lcdb rings -k 6 --chronological --window 7d --max-size 2GiB",
		Args:    console.Arguments("DB", "NAME"),
	}
	options := console.AddQueryFlags(cmd, command.NotForIndexes()...)
	var settings db.IndexOptions
	console.ParsedFlag(cmd, &settings.MaxSize, "max-size", "SIZE", "refuse an index larger than this", textual.ParseSize)
	console.ParsedFlag(cmd, &settings.Log, "log", "D", "remember for this long, by the clock, which cycles came and went", command.ParseLogSpan)
	f := a.addDatabaseFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		early, err := options.Early()
		if err != nil {
			return err
		}
		ctx := a.StartClock(cmd.Context(), early.Timeout)
		err = a.withGraph(ctx, args[0], f, within(early.Memory, writing), func(g *db.Graph) error {
			info, err := g.Info()
			if err != nil {
				return err
			}
			request, err := a.ReadQuery(ctx, options, &g.Reader, info)
			if err != nil {
				return err
			}
			began, bar := time.Now(), a.NewBar()
			request.Progress = bar.Found("cycle")
			a.limitHeap(request.Memory)
			console.PrepareHeap()
			err = g.CreateIndex(ctx, args[1], request.Query, &settings)
			bar.Clear()
			if err != nil {
				return err
			}
			info, err = g.Info()
			x, isThere := render.IndexNamed(info, args[1])
			if !isThere {
				a.Say("note: the index is stored, but cannot be described: %v", err)
				return nil
			}
			a.Say("stored %s as index %s in %v", render.Plural(x.Cycles, "cycle"), textual.Name(args[1]), time.Since(began).Round(time.Millisecond))
			return nil
		})
		return console.Unchanged(err)
	}
	return cmd
}

func (a *app) indexListCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "list DB", Short: "List the indexes", Example: "  lcdb index list bank.lcdb", Args: console.Arguments("DB")}
	output := console.AddOutputFlags(cmd, "text", "json")
	f := a.addDatabaseFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return a.withGraph(cmd.Context(), args[0], f, reading, func(g *db.Graph) error {
			info, err := g.Info()
			if err != nil {
				return err
			}
			for _, x := range info.Indexes {
				if x.IsOutdated {
					a.Say("note: index %s may lack cycles, since another version of lcdb has built or kept it; "+
						"queries search without it until a write or 'lcdb optimize' builds it again", textual.Name(x.Name))
				}
			}
			return a.WriteTo(output.Path, func(w io.Writer) error { return render.Indexes(w, output.Format(), info) })
		})
	}
	return cmd
}

func (a *app) indexDropCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "drop DB NAME", Short: "Delete an index", Example: "  lcdb index drop bank.lcdb rings", Args: console.Arguments("DB", "NAME")}
	f := a.addDatabaseFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		err := a.withGraph(cmd.Context(), args[0], f, writing, func(g *db.Graph) error { return g.DropIndex(cmd.Context(), args[1]) })
		if err == nil {
			a.Say("dropped index %s", textual.Name(args[1]))
		}
		return err
	}
	return cmd
}
