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
	module := pythongen.Module((&app{}).rootCommand())
	for name, text := range map[string]string{"_commands.py": module, "_answers.py": pythongen.Answers()} {
		path := filepath.Join(pythonFolder, "lcdb", name)
		if os.Getenv("LCDB_RECORD") != "" {
			must(t, os.WriteFile(path, []byte(text), 0o666))
		}
		if written, err := os.ReadFile(path); err != nil || string(written) != text {
			t.Errorf("run the tests with LCDB_RECORD=1 to write %s anew (%v)", path, err)
		}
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
