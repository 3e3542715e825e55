package cli

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/lcdb-go/lcdb/cmd/internal/apirecord"
	"github.com/lcdb-go/lcdb/cmd/internal/pythongen"
)

const pythonFolder = "../../../python"

func TestThePythonPackageFollowsTheCommands(t *testing.T) {
	path, module := filepath.Join(pythonFolder, "lcdb", "_commands.py"), pythongen.Module((&app{}).rootCommand())
	if os.Getenv("LCDB_RECORD") != "" {
		must(t, os.WriteFile(path, []byte(module), 0o666))
	}
	if written, err := os.ReadFile(path); err != nil || string(written) != module {
		t.Errorf("run the tests with LCDB_RECORD=1 to write %s anew (%v)", path, err)
	}
	apirecord.Compare(t, "python.txt", pythongen.Record(module))
}

func TestThePythonPackage(t *testing.T) {
	t.Parallel()
	if exec.CommandContext(t.Context(), "python3", "-c", "import pytest").Run() != nil {
		t.Skip("install Python with pytest to run this")
	}
	program, err := exec.LookPath("lcdb")
	must(t, err)
	cmd := exec.CommandContext(t.Context(), "python3", "-B", "-m", "pytest", "-q", "-p", "no:cacheprovider")
	cmd.Dir, cmd.Env = pythonFolder, append(os.Environ(), "LCDB_PROGRAM="+program)
	if said, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, said)
	}
}
