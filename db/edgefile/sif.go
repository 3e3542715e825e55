package edgefile

func isSIF(clues) bool { return false }

func (f *file) readSIF(*lineReader) error {
	return f.fault(ErrBadFile, 0, "this format is not read")
}
