package edgefile

func isMatrix(clues) bool { return false }

func (f *file) readMatrix(*lineReader) error {
	return f.fault(ErrBadFile, 0, "this format is not read")
}
