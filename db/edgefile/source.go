package edgefile

import (
	"errors"
	"fmt"
)

// The kinds of faults. Package edgefile exports and describes them.
var (
	errBadRow    = errors.New("bad row")
	errBadFile   = errors.New("bad file")
	errAmbiguous = errors.New("ambiguous file")
	errBadOption = errors.New("bad option")
)

// source is one input while it is read: the options for it, and where its faults and notices go.
type source struct {
	settings
	summary   findings
	blockSize int // tests make it tiny
}

var errStopped = errors.New("the receiver wants no more edges")

// fault returns an error of the given kind that names the file and, if it is not zero, the line.
func (f *source) fault(kind error, line int64, format string, args ...any) error {
	return &fileError{kind, f.place(line) + ": " + fmt.Sprintf(format, args...)}
}

func (f *source) place(line int64) string {
	if line == 0 {
		return f.summary.Name
	}
	return fmt.Sprintf("%s:%d", f.summary.Name, line)
}

type fileError struct {
	kind error
	text string
}

func (e *fileError) Error() string { return e.text }

func (e *fileError) Unwrap() error { return e.kind }

func badOption(format string, args ...any) error {
	return &fileError{errBadOption, fmt.Sprintf(format, args...)}
}

func (f *source) notice(line int64, format string, args ...any) {
	if f.Notice != nil {
		f.Notice(f.place(line) + ": " + fmt.Sprintf(format, args...))
	}
}

// tolerate returns nil for a bad row that is to be skipped, and otherwise the error.
func (f *source) tolerate(err error) error {
	const mostKept = 5
	if err == nil || !f.SkipBadRows || !errors.Is(err, errBadRow) {
		return err
	}
	f.summary.Skipped++
	if len(f.summary.FirstBad) < mostKept {
		f.summary.FirstBad = append(f.summary.FirstBad, err)
	}
	if f.Live && f.Notice != nil {
		f.Notice("skipped " + err.Error())
	}
	return nil
}

// requireGoodRow fails if rows were skipped and none was read, which would pass for an empty graph.
func (f *source) requireGoodRow() error {
	s := &f.summary
	if s.Skipped == 0 || s.Edges > 0 || s.Vertices > 0 {
		return nil
	}
	return f.fault(errBadFile, 0, "no row can be read (%d skipped); the first is %v", s.Skipped, s.FirstBad[0])
}
