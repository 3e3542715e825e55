package cli

import (
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/lcdb-go/lcdb/cmd/internal/console"
	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/textual"
)

func (a *app) infoCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "info SRC",
		Short:   "Describe a graph",
		Example: "  lcdb info bank.lcdb\n  lcdb info bank.lcdb --graph 2024 --format json",
		Args:    console.Arguments("SRC"),
	}
	output := console.AddOutputFlags(cmd, "text", "json")
	f := a.addSourceFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return a.withSource(cmd.Context(), args[0], f, func(d *db.DB) error {
			return a.WriteTo(output.Path, func(w io.Writer) error {
				graphs := d.Graphs()
				if !cmd.Flags().Changed("graph") && !slices.Contains(graphs, f.graph) {
					if len(graphs) != 1 {
						return listGraphs(w, output.Format(), graphs)
					}
					f.graph = graphs[0]
				}
				_, info, err := a.describe(d, f.graph)
				if err != nil {
					return err
				}
				return render.Info(w, output.Format(), info, graphs)
			})
		})
	}
	return cmd
}

func listGraphs(w io.Writer, format string, graphs []string) error {
	if format == "json" {
		return textual.WriteJSON(w, map[string][]string{"graphs": append([]string{}, graphs...)})
	}
	if len(graphs) == 0 {
		return render.Table(w, 2, [][]string{{"no graphs"}})
	}
	return render.Table(w, 2, [][]string{{"graphs", render.Names(graphs)}})
}
