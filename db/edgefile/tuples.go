package edgefile

func isTuples(clues) bool { return false }

func (f *file) readTuples(*lineReader) error {
	return f.fault(ErrBadFile, 0, "this format is not read")
}
