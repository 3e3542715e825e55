// Package cli is the lcdb command. It uses only the public API of the library.
package cli

import (
	"context"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/lcdb-go/lcdb/cmd/internal/bridge"
	"github.com/lcdb-go/lcdb/cmd/internal/command"
	"github.com/lcdb-go/lcdb/cmd/internal/console"
)

// app is the state that commands share.
type app struct {
	*console.Console
	shell *shell // nil outside the shell
	// input, if set, is standard input as it was read ahead.
	input io.Reader
	// python is the request of the Python package that is being run, if any.
	python *bridge.Exchange
	// releaseSignals undoes the handling of Ctrl-C, for a command that does its own.
	releaseSignals func()
}

const askGroup = "Ask:"

// Main runs the command line of the process and returns its exit status.
func Main() int {
	if slices.Equal(os.Args[1:], []string{pythonFlag}) {
		return servePython()
	}
	ctx, stop := console.Interruptible(context.Background())
	defer stop()
	a := &app{Console: console.Standard(), releaseSignals: stop}
	return a.Execute(ctx, a.rootCommand(), os.Args[1:])
}

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "lcdb",
		Short: "Find, count and watch the short cycles of a graph",
		Long: `lcdb finds, counts and watches the simple cycles of at most k edges in a graph.

DB is a database folder. SRC is a database, an edge file, or - for standard input.

Exit status: 0 done, 1 error, 2 wrong usage, 3 cut short by --timeout,
4 --fail-if-found or --reject-cycles found a cycle,
5 the disk failed and the change may be stored, 130 interrupted.`,
		Example: `  lcdb cycles edges.csv -k 4               search a file
  lcdb load bank.lcdb transfers.csv.gz     load once ...
  lcdb count bank.lcdb -k 6                ... and ask again and again
  lcdb cycles bank.lcdb -k 5 --through alice`,
		Version: console.Version(),
	}
	root.SetVersionTemplate("lcdb {{.Version}}\n")
	group := func(title string, commands ...*cobra.Command) {
		root.AddGroup(&cobra.Group{ID: title, Title: title})
		for _, cmd := range commands {
			cmd.GroupID = title
			root.AddCommand(cmd)
		}
	}
	var asking []*cobra.Command
	for _, row := range command.Table {
		asking = append(asking, a.askCommand(row))
	}
	group(askGroup, append(asking, a.shellCommand(), a.serveCommand())...)
	group("Change:", a.loadCommand(), a.addCommand(), a.removeCommand(), a.watchCommand(), a.dropCommand())
	group("Look after:", a.infoCommand(), a.exportCommand(), a.indexCommand(), a.checkCommand(), a.backupCommand(), a.optimizeCommand())
	return root
}
