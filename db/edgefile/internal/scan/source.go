package scan

import (
	"errors"
	"fmt"

	"github.com/lcdb-go/lcdb/internal/text/message"
)

// The kinds of faults. Package edgefile exports and describes them.
var (
	ErrBadRow    = errors.New("bad row")
	ErrBadFile   = errors.New("bad file")
	ErrAmbiguous = errors.New("ambiguous file")
	ErrBadOption = errors.New("bad option")
)

// Input is one input while it is read: the options for it, and where its faults and notices go.
type Input struct {
	Settings
	Summary   Summary
	BlockSize int // tests make it tiny
}

// ErrStopped ends a reading, and is no fault.
var ErrStopped = errors.New("the receiver wants no more edges")

// Fault returns an error of the given kind that names the file and, if it is not zero, the line.
func (f *Input) Fault(kind error, line int64, format string, args ...any) error {
	return &FileError{kind, f.at(line, format, args...)}
}

func (f *Input) at(line int64, format string, args ...any) error {
	return message.New("%s: %v", f.Place(line), message.New(format, args...))
}

// Place names the file and, if it is not zero, the line.
func (f *Input) Place(line int64) string {
	if line == 0 {
		return f.Summary.Name
	}
	return fmt.Sprintf("%s:%d", f.Summary.Name, line)
}

// FileError is a fault that names its file already.
type FileError struct {
	kind error
	text error
}

func (e *FileError) Error() string { return e.text.Error() }

// Message makes the error a [message.Holder].
func (e *FileError) Message() error { return e.text }

func (e *FileError) Unwrap() error { return e.kind }

// BadOption returns an error that concerns no one file.
func BadOption(format string, args ...any) error {
	return &FileError{ErrBadOption, message.New(format, args...)}
}

// Ambiguous returns a doubt that concerns no one file.
func Ambiguous(format string, args ...any) error {
	return &FileError{ErrAmbiguous, message.New(format, args...)}
}

// Notify gives a notice that names the file and, if it is not zero, the line.
func (f *Input) Notify(line int64, format string, args ...any) {
	if f.Notice != nil {
		f.Notice(f.at(line, format, args...))
	}
}

// Tolerate returns nil for a bad row that is to be skipped, and otherwise the error.
func (f *Input) Tolerate(err error) error {
	const mostKept = 5
	if err == nil || !f.SkipBadRows || !errors.Is(err, ErrBadRow) {
		return err
	}
	f.Summary.Skipped++
	if len(f.Summary.FirstBad) < mostKept {
		f.Summary.FirstBad = append(f.Summary.FirstBad, err)
	}
	if f.Live && f.Notice != nil {
		f.Notice(message.New("skipped %v", err))
	}
	return nil
}

// RequireGoodRow fails if rows were skipped and none was read, which would pass for an empty graph.
func (f *Input) RequireGoodRow() error {
	s := &f.Summary
	if s.Skipped == 0 || s.Edges > 0 || s.Vertices > 0 {
		return nil
	}
	return f.Fault(ErrBadFile, 0, "no row can be read (%d skipped); the first is %v", s.Skipped, s.FirstBad[0])
}
