package console

import (
	"os"
	"strings"
	"syscall"
	"testing"
	"time"
)

func TestAClosedPipeIsKnownOnEachSystem(t *testing.T) {
	for _, c := range []struct {
		system string
		errno  syscall.Errno
		want   bool
	}{
		{"windows", 109, true}, {"windows", 232, true}, {"windows", 32, false},
		{"linux", syscall.EPIPE, true}, {"linux", 109, false},
	} {
		if isClosedPipe(c.system, &os.PathError{Op: "write", Err: c.errno}) != c.want {
			t.Errorf("%+v", c)
		}
	}
}

func TestWindowsRetriesARenameOverAnOpenFile(t *testing.T) {
	refusals := 0
	rename := func() error {
		if refusals == 0 {
			return nil
		}
		refusals--
		return &os.LinkError{Op: "rename", Err: windowsAccessDenied}
	}
	refusals = 2
	if err := replaceOn("windows", "out.csv", time.Minute, rename); err != nil {
		t.Error(err)
	}
	refusals = 1000
	if err := replaceOn("windows", "out.csv", 0, rename); err == nil || !strings.Contains(err.Error(), "open in another program") {
		t.Error(err)
	}
	refusals = 1
	if replaceOn("linux", "out.csv", time.Minute, rename) == nil {
		t.Error("it tried again on Linux")
	}
}
