// Package codec reads and writes varints, msgpack and records of named fields. It trusts no byte
// that it reads: no length may pass the bytes that are left, and a fault is an error, never a panic.
package codec

import (
	"errors"
	"fmt"
)

var (
	// ErrDamaged means that stored bytes are not what was written.
	ErrDamaged = errors.New("database is damaged")
	// ErrNewerFormat means that stored bytes need a later version to be understood.
	ErrNewerFormat = errors.New("database format is too new")
)

// Damaged returns an error that wraps [ErrDamaged].
func Damaged(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrDamaged, fmt.Sprintf(format, args...))
}
