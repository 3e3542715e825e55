package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/lcdb-go/lcdb/cmd/internal/console"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/text/textual"
)

func (a *app) optimizeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "optimize DB",
		Short: "Make a much changed graph fast and compact again",
		Long: `Write the graph and its indexes anew, with the vertices in order of degree, and free the old
space. The answers stay the same. It needs room for both copies while it runs.
Afterwards no file of the database holds what has been removed from the graph.`,
		Example: "  lcdb optimize bank.lcdb",
		Args:    console.Arguments("DB"),
	}
	var memory int64
	console.ParsedFlag(cmd, &memory, "memory", "SIZE", "memory for sorting (default 1GiB)", textual.ParseSize)
	f := a.addDatabaseFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		began := time.Now()
		a.limitHeap(memory)
		console.PrepareHeap()
		err := a.withGraph(cmd.Context(), args[0], f, writing, func(g *db.Graph) error {
			return a.excuseUntidy(g.Optimize(cmd.Context(), memory))
		})
		if err == nil {
			a.Say("optimized graph %s in %v", textual.Name(f.graph), time.Since(began).Round(time.Millisecond))
		}
		return err
	}
	return cmd
}

func (a *app) exportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "export SRC",
		Short:   "Write a graph out, in a form that loads back as the same graph",
		Example: "  lcdb export bank.lcdb -o bank.parquet\n  lcdb export network.gml --format csv",
		Args:    console.Arguments("SRC"),
	}
	output := console.AddOutputFlags(cmd, edgefile.ExportFormats()...)
	f := a.addSourceFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := a.checkOutput(args[0], f.input, output); err != nil {
			return err
		}
		return a.withSourceGraph(cmd.Context(), args[0], f, func(g *db.Reader, _ db.Info) error {
			return a.WriteTo(output.Path, func(w io.Writer) error {
				return edgefile.Export(cmd.Context(), w, g, edgefile.ExportOptions{Format: output.Format(), Exact: output.Exact})
			})
		})
	}
	return cmd
}

func (a *app) checkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check DB",
		Short: "Look for damage, and with --repair mend what can be derived",
		Long: `Read every graph whole, and compare out-lists with in-lists, names with ids, counts with
contents, and each index with a fresh search. The exit status is 1 if anything disagrees.`,
		Example: "  lcdb check bank.lcdb\n  lcdb check bank.lcdb --repair",
		Args:    console.Arguments("DB"),
	}
	repair := cmd.Flags().Bool("repair", false, "rebuild damaged in-lists, ids, counts and indexes")
	f := a.addDatabaseFlags(cmd)
	cmd.Flags().Lookup("graph").DefValue = "all"
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return a.withDatabase(cmd.Context(), args[0], f, db.Options{MustExist: true, Snapshot: !*repair}, func(d *db.DB) (faults error) {
			names := d.Graphs()
			if cmd.Flags().Changed("graph") {
				names = []string{f.graph}
			}
			for _, name := range names {
				faults = errors.Join(faults, a.check(cmd.Context(), d, name, *repair))
			}
			return faults
		})
	}
	return cmd
}

func (a *app) check(ctx context.Context, d *db.DB, name string, repair bool) error {
	g, err := d.Graph(name)
	if err != nil {
		return err
	}
	outcome := "ok"
	err = g.Check(ctx)
	if errors.Is(err, db.ErrDamaged) && !repair {
		return fmt.Errorf("%w\nTry 'lcdb check --repair', or restore a backup", err)
	}
	if errors.Is(err, db.ErrDamaged) {
		a.Say("%v", err)
		outcome, err = "repaired", g.Repair(ctx)
		if err != nil {
			return fmt.Errorf("graph %q cannot be repaired; restore a backup, or load it again: %w", name, err)
		}
		err = g.Check(ctx)
	}
	if err == nil {
		_, err = fmt.Fprintf(a.Out, "graph %s: %s\n", textual.Name(name), outcome)
	}
	return err
}

func (a *app) backupCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "backup DB DIR",
		Short:   "Copy a database, with all its graphs, to a new folder",
		Example: "  lcdb backup bank.lcdb backups/bank-may.lcdb",
		Args:    console.Arguments("DB", "DIR"),
	}
	f := a.addDatabaseFlags(cmd)
	cmd.Flags().Lookup("graph").Hidden = true
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if cmd.Flags().Changed("graph") {
			return console.Usage("a backup holds all graphs; for one, use 'lcdb export'")
		}
		err := a.withDatabase(cmd.Context(), args[0], f, reading, func(d *db.DB) error { return d.Backup(cmd.Context(), args[1]) })
		if err == nil {
			a.Say("copied %s to %s", args[0], args[1])
		}
		return err
	}
	return cmd
}
