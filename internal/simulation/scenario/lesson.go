package scenario

import (
	"errors"

	"github.com/vialibera/vialibera/internal/base/yamlfile"
)

// maxWordsBytes bounds a text that a dialog must hold.
const maxWordsBytes = 4000

// Words are a text for a trainee. Where a language is left out, he gets the other.
type Words struct {
	English string `yaml:"en,omitempty"`
	Italian string `yaml:"it,omitempty"`
}

type wordsKeys Words

// UnmarshalFile reads one text for all, or a text for each language.
func (w *Words) UnmarshalFile(n yamlfile.Node) error {
	if !n.IsScalar() {
		return n.Decode((*wordsKeys)(w))
	}
	w.English = n.Text()
	return nil
}

// Validate bounds the texts.
func (w Words) Validate() error {
	if max(len(w.English), len(w.Italian)) > maxWordsBytes {
		return errors.New("the text is too long; the limit is 4000 bytes")
	}
	return nil
}
