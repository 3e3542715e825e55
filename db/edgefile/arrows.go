package edgefile

func isArrowList(clues) bool { return false }

func (f *file) readArrowList(*lineReader) error {
	return f.fault(ErrBadFile, 0, "this format is not read")
}
