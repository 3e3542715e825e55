package cli

import (
	"time"

	"github.com/spf13/cobra"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/console"
	"github.com/lcdb-go/lcdb/internal/params"
	"github.com/lcdb-go/lcdb/internal/textual"
)

func (a *app) optimizeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "optimize DB",
		Short: "Make a much changed graph fast and compact again",
		Long: `Write the graph and its indexes anew, with the vertices in order of degree, and free the old
space. The answers stay the same. It needs room for both copies while it runs.`,
		Example: "  lcdb optimize bank.lcdb",
		Args:    console.Arguments("DB"),
	}
	var memory int64
	console.ParsedFlag(cmd, &memory, "memory", "SIZE", "memory for sorting (default 1GiB)", params.Size)
	f := a.addDatabaseFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		began := time.Now()
		console.PrepareHeap()
		err := a.withGraph(cmd.Context(), args[0], f, writing, func(g *db.Graph) error { return g.Optimize(cmd.Context(), memory) })
		if err == nil {
			a.Say("optimized graph %s in %v", textual.Name(f.graph), time.Since(began).Round(time.Millisecond))
		}
		return err
	}
	return cmd
}
