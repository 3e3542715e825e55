package cli

import (
	"cmp"
	"io"

	"github.com/spf13/cobra"

	"github.com/lcdb-go/lcdb/cmd/internal/command"
	"github.com/lcdb-go/lcdb/cmd/internal/console"
	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/db"
)

func (a *app) indexLogCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "log DB NAME",
		Short: "List the cycles that came to an index and went from it",
		Long: `List the entries of an index that was created with --log. Each has a cycle, whether it came or went, the time
of its commit, and a number, seq. Keep the last seq that you have dealt with, and pass it to --after next time.
If entries after it are no longer kept, or the log that gave it out has been dropped, that is an error.`,
		Example: "  lcdb index log bank.lcdb rings --after 1200 --format jsonl\n  lcdb index log bank.lcdb rings --follow",
		Args:    console.Arguments("DB", "NAME"),
	}
	after := int64(db.FromOldest)
	console.ParsedFlag(cmd, &after, "after", "N", "start after the entry with this seq (default: at the oldest that is kept)", command.ParseSeq)
	follows := cmd.Flags().Bool("follow", false, "wait for new entries, until interrupted")
	output := console.AddOutputFlags(cmd, render.LogFormats...)
	f := a.addDatabaseFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := output.CheckEnding(); err != nil {
			return err
		}
		options, read := reading, (*db.Graph).IndexLog
		if *follows {
			options, read = following, (*db.Graph).FollowIndexLog
		}
		if *follows && cmp.Or(output.Path, "-") != "-" {
			return console.Usage("a file is written only once its result is complete, which with --follow it never is; redirect the output instead")
		}
		return a.withGraph(cmd.Context(), args[0], f, options, func(g *db.Graph) error {
			log := render.NewLog(render.Style{Format: output.Format(), Exact: output.Exact}, args[1], func() (db.Info, error) {
				info, err := g.Info()
				a.tellPythonOf(info)
				return info, err
			})
			return a.WriteTo(output.Path, func(w io.Writer) error { return log.Write(w, read(g, cmd.Context(), args[1], after)) })
		})
	}
	return cmd
}
