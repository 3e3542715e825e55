package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"time"

	"github.com/kballard/go-shellquote"
	"github.com/spf13/cobra"

	"github.com/lcdb-go/lcdb/cmd/internal/console"
	"github.com/lcdb-go/lcdb/db"
)

// shellLimit is how many cycles the shell prints unless it is given --limit or --output.
const shellLimit = 100

// shell is a database that stays open between commands.
type shell struct {
	*app
	ctx      context.Context // of the whole shell, which Ctrl-C does not end
	database *db.DB
	path     string
	graph    string
	tx       *db.Tx // nil outside begin and commit
	cancelTx context.CancelCauseFunc
	done     bool
}

func (a *app) shellCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "shell SRC",
		Short: "Ask many questions of a graph that stays in memory",
		Long: `Run lcdb's commands without their DB argument, on a graph that stays in memory.
begin, commit and rollback try out changes. Ctrl-C stops only the running command.
If standard input is not a terminal, run it as a script that ends at the first error.`,
		Example: `  lcdb shell bank.lcdb
  printf 'begin\nremove --vertex mallory\ncount -k 5\nrollback\n' | lcdb shell bank.lcdb`,
		Args: console.Arguments("SRC"),
	}
	readOnly := cmd.Flags().Bool("read-only", false, "refuse changes")
	f := a.addSourceFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		use := func(d *db.DB) error {
			s := &shell{ctx: cmd.Context(), database: d, path: args[0], graph: f.graph}
			s.app = &app{Console: a.Console, shell: s}
			defer s.abandon()
			if console.IsTerminal(a.In) {
				s.ctx = context.WithoutCancel(s.ctx)
				a.releaseSignals()
				defer s.Bind(s.ctx)()
				return s.converse()
			}
			return s.runScript()
		}
		if args[0] == "-" {
			return console.Usage("the shell reads its commands from standard input; name a file or a database")
		}
		return a.withLastingSource(cmd.Context(), args[0], f, *readOnly, use)
	}
	return cmd
}

// endTx undoes the transaction unless it was committed.
func (s *shell) endTx() {
	s.tx.Rollback()
	s.cancelTx(nil)
	s.tx = nil
}

// tieTx ends the transaction if a command's ctx ends before untie is called, which is the only way
// to stop a write. untie reports whether it came in time.
func (s *shell) tieTx(ctx context.Context) (untie func() bool) {
	cancel := s.cancelTx
	return context.AfterFunc(ctx, func() { cancel(context.Cause(ctx)) })
}

// change runs a command's change in the open transaction. A command is all or none, so one that
// fails halfway, or is cut short, rolls the transaction back.
func (s *shell) change(ctx context.Context, change func(*db.Tx, db.Info) error) (db.Changes, error) {
	before, err := s.tx.Info()
	if err != nil {
		return db.Changes{}, err
	}
	earlier, _ := s.tx.Changes()
	untie := s.tieTx(ctx)
	err = change(s.tx, before)
	if !untie() {
		s.abandon()
		return db.Changes{}, context.Cause(ctx)
	}
	after, _ := s.tx.Info()
	gain := after.Edges - before.Edges
	changes := db.Changes{EdgesAdded: max(0, gain), EdgesRemoved: max(0, -gain), Vertices: after.Vertices - before.Vertices}
	later, _ := s.tx.Changes()
	changes.VerticesChanged = max(0, later.VerticesChanged-earlier.VerticesChanged)
	rows := &changes.Rows
	rows.New, rows.Unchanged = later.Rows.New-earlier.Rows.New, later.Rows.Unchanged-earlier.Rows.Unchanged
	rows.Replaced, rows.Skipped = later.Rows.Replaced-earlier.Rows.Replaced, later.Rows.Skipped-earlier.Rows.Skipped
	changes.EdgesAdded += rows.Replaced
	changes.EdgesRemoved += rows.Replaced
	if err != nil && (gain != 0 || rows.Replaced != 0 || changes.Vertices != 0 || changes.VerticesChanged != 0) {
		s.abandon()
	}
	return changes, err
}

func (s *shell) abandon() {
	if s.tx != nil {
		s.endTx()
		s.Say("rolled back the open transaction")
	}
}

func (s *shell) runScript() error {
	lines := bufio.NewReader(s.Input(s.ctx))
	for number := 1; !s.done; number++ {
		line, err := lines.ReadString('\n')
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if status := s.run(s.ctx, line); status != console.StatusDone {
			s.Say("the script stopped at line %d", number)
			return console.Status(status)
		}
		s.done = s.done || err != nil
	}
	if s.tx != nil {
		return errors.New("the script ended inside a transaction, so its changes are not kept; end it with commit or rollback")
	}
	return nil
}

// runInterruptibly runs a line that Ctrl-C can stop.
func (s *shell) runInterruptibly(line string) {
	ctx, stop := signal.NotifyContext(s.ctx, os.Interrupt)
	defer stop()
	s.run(ctx, line)
}

// run runs one line and returns its exit status.
func (s *shell) run(ctx context.Context, line string) int {
	line = strings.TrimSpace(strings.TrimPrefix(line, "\ufeff"))
	if line == "" || line[0] == '#' {
		return console.StatusDone
	}
	words, err := shellquote.Split(line)
	if err != nil {
		s.Say("lcdb: %v", err)
		return console.StatusUsage
	}
	root, began := s.commands(), time.Now()
	status := s.Execute(ctx, root, words)
	if cmd, _, err := root.Find(words); err == nil && cmd.GroupID == askGroup && status == console.StatusDone {
		s.Say("(%v)", time.Since(began).Round(10*time.Microsecond))
	}
	return status
}

// commands returns lcdb's commands without their first argument, and the shell's own.
func (s *shell) commands() *cobra.Command {
	root := s.rootCommand()
	root.Long, root.Example, root.Version = "These are lcdb's commands, without the DB argument.", "  count -k 5\n  cycles -k 4 --through alice", ""
	root.CompletionOptions.DisableDefaultCmd = true
	for _, cmd := range slices.Clone(root.Commands()) {
		if slices.Contains([]string{"shell", "watch", "serve"}, cmd.Name()) {
			root.RemoveCommand(cmd)
		}
	}
	dropFirstArgument(root)
	root.AddGroup(&cobra.Group{ID: "shell", Title: "Shell:"})
	for _, own := range []struct {
		name, short string
		aliases     []string
		run         func(context.Context) error
	}{
		{"begin", "Start trying out changes", nil, s.begin},
		{"commit", "Keep the changes since begin", nil, s.commit},
		{"rollback", "Undo the changes since begin", nil, s.rollback},
		{"exit", "Leave the shell", []string{"quit"}, func(context.Context) error { s.done = true; return nil }},
	} {
		root.AddCommand(&cobra.Command{
			Use: own.name, Short: own.short, Aliases: own.aliases, GroupID: "shell", Args: console.Arguments(),
			RunE: func(cmd *cobra.Command, _ []string) error { return own.run(cmd.Context()) },
		})
	}
	return root
}

func dropFirstArgument(cmd *cobra.Command) {
	for _, sub := range cmd.Commands() {
		dropFirstArgument(sub)
	}
	words := strings.Fields(cmd.Use)
	if len(words) < 2 || (words[1] != "DB" && words[1] != "SRC") {
		return
	}
	check, run := cmd.Args, cmd.RunE
	withDatabase := func(args []string) []string { return append([]string{"the database"}, args...) }
	cmd.Use, cmd.Example = strings.Join(slices.Delete(words, 1, 2), " "), ""
	cmd.Args = func(cmd *cobra.Command, args []string) error { return check(cmd, withDatabase(args)) }
	cmd.RunE = func(cmd *cobra.Command, args []string) error { return run(cmd, withDatabase(args)) }
}

func (s *shell) begin(context.Context) error {
	if s.tx != nil {
		return errors.New("a transaction is open already")
	}
	g, err := s.database.Graph(s.graph)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancelCause(s.ctx)
	tx, err := g.Begin(ctx)
	if err != nil {
		cancel(nil)
		return err
	}
	s.tx, s.cancelTx = tx, cancel
	return nil
}

var errNoTransaction = fmt.Errorf("no transaction is open; start one with %q", "begin")

func (s *shell) commit(ctx context.Context) error {
	if s.tx == nil {
		return errNoTransaction
	}
	defer s.tieTx(ctx)()
	changes, err := s.tx.Commit()
	if err != nil {
		s.abandon()
		return err
	}
	s.endTx()
	s.reportChanges("text", changes)
	return nil
}

func (s *shell) rollback(context.Context) error {
	if s.tx == nil {
		return errNoTransaction
	}
	s.endTx()
	return nil
}
