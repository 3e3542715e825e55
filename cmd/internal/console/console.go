// Package console is what lcdb's programs share: streams, exit statuses, query flags, output files
// and the progress bar.
package console

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/lcdb-go/lcdb/cmd/internal/command"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/text/textual"
)

// Exit statuses.
const (
	StatusDone        = 0
	StatusError       = 1
	StatusUsage       = 2
	StatusTimeout     = 3
	StatusFound       = 4
	StatusUnknown     = 5
	StatusInterrupted = 130
)

// Errors that choose an exit status.
var (
	ErrFound   = errors.New("found a cycle")
	ErrTimeout = fmt.Errorf("%w by --timeout: the result is incomplete", command.ErrTimeout)
)

// Status is an error that has been reported, and only chooses the exit status.
type Status int

func (s Status) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// Usage returns the error for a mistake in the command line.
func Usage(format string, args ...any) error { return command.Misused(format, args...) }

// Console is a program's standard streams. Results go to Out, and all else to Err.
type Console struct {
	In       io.Reader
	Out, Err io.Writer
	// OnProgress, if set, stands in for the bar.
	OnProgress func(text string, done float64)

	scope  atomic.Pointer[scope]
	saying sync.Mutex
}

// Standard returns the console of the process. A closed pipe becomes an error from Out,
// and a blocked one does not outlast a command that is cut short.
func Standard() *Console {
	signal.Ignore(syscall.SIGPIPE)
	c := &Console{In: os.Stdin}
	c.Out = c.abandonable(os.Stdout)
	c.Err = c.abandonable(os.Stderr)
	return c
}

// Interruptible returns a context that ends at the first Ctrl-C. A second one ends the process.
func Interruptible(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}

// Say writes a line for the user, apart from the results. Several goroutines may call it.
func (c *Console) Say(format string, args ...any) {
	c.saying.Lock()
	defer c.saying.Unlock()
	_, _ = fmt.Fprintln(c.Err, textual.Message(fmt.Sprintf(format, args...))) // there is nowhere left to report to
}

// IsTerminal reports whether a stream is a terminal.
func IsTerminal(file any) bool {
	if s, ok := file.(*stream); ok {
		file = s.file
	}
	f, ok := file.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

// Run runs a command line. A mistake in that is a [command.Misuse].
func (c *Console) Run(ctx context.Context, root *cobra.Command, args []string) error {
	defer c.Bind(ctx)()
	_, err := c.run(ctx, root, args)
	return err
}

func (c *Console) run(ctx context.Context, root *cobra.Command, args []string) (*cobra.Command, error) {
	root.SetArgs(args)
	root.SetOut(c.Out)
	root.SetErr(c.Err)
	root.SilenceErrors, root.SilenceUsage = true, true
	began := false
	root.PersistentPreRun = func(cmd *cobra.Command, _ []string) {
		began = true
		c.tellOfRepeatedFlags(cmd, args)
	}
	cmd, err := root.ExecuteContextC(ctx)
	switch cause := context.Cause(c.context()); {
	case cause != nil && errors.Is(err, edgefile.ErrBadFile):
		err = cause // a decoder takes a read that was cut short for a fault of the file
	case err != nil && !began:
		err = Usage("%w", err)
	}
	return cmd, err
}

// Explain returns an error's text with its cure.
func Explain(err error) string { return strings.TrimSpace(command.AsFlags.Of(err)) + cure(err) }

// Execute runs a command line, reports any error, and returns the exit status.
func (c *Console) Execute(ctx context.Context, root *cobra.Command, args []string) int {
	defer c.Bind(ctx)()
	groupFlagsInHelp(root)
	cmd, err := c.run(ctx, root, args)
	var status Status
	switch {
	case errors.As(err, &status):
		return int(status)
	case err == nil || IsClosedPipe(err):
		return StatusDone
	case errors.Is(err, db.ErrUnknownOutcome):
		c.Say("%s: %s", root.Name(), Explain(err))
		return StatusUnknown
	case errors.Is(err, ErrFound):
		return StatusFound
	case ctx.Err() != nil:
		c.Say("%s: interrupted", root.Name())
		return StatusInterrupted
	}
	c.Say("%s: %s", root.Name(), Explain(err))
	switch {
	case errors.Is(err, ErrTimeout):
		return StatusTimeout
	case errors.As(err, new(command.Misuse)):
		c.Say("See '%s --help'.", cmd.CommandPath())
		return StatusUsage
	}
	return StatusError
}

// cure names the flag or command that deals with an error of the library.
func cure(err error) string {
	for kind, advice := range map[error]string{
		db.ErrNoDatabase:   "; make one with 'lcdb load'",
		db.ErrGraphExists:  ", or --graph NAME to load beside it",
		db.ErrNoGraph:      "; choose one with --graph",
		db.ErrInUse:        "; try again later, or pass a longer --wait",
		db.ErrNoIndex:      "; see 'lcdb index list'",
		db.ErrNoLog:        "; drop it, and create it again with --log D",
		db.ErrIndexExists:  "; drop it first, or choose another name",
		edgefile.ErrBadRow: "\nCorrect the row, or pass --skip-bad-rows to go on without such rows.",
	} {
		if errors.Is(err, kind) {
			return advice
		}
	}
	return ""
}

// version is set by the release build.
var version string

// Version returns the version of the program.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); version == "" && ok && strings.HasPrefix(info.Main.Version, "v") {
		return info.Main.Version
	}
	return cmp.Or(version, "v1.0.0-dev")
}
