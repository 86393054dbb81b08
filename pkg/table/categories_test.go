package table

import (
	"bytes"
	"slices"
	"strconv"
	"testing"
)

func TestCategoriesSurviveASmallFile(t *testing.T) {
	cells := make([]string, 1e5)
	for i := range cells {
		cells[i] = strconv.Itoa(i + 1)
	}
	for _, names := range [][]string{nil, {"Or7a", `"ξ",`, "3"}, {"2", "1"}, cells} {
		codes := &Table{Columns: []Column{{Name: "channels", Lists: [][]string{{}}, Categories: names}}}
		var file bytes.Buffer
		if err := codes.WriteArrow(&file); err != nil {
			t.Fatal(err)
		}
		back, err := decode(file.Bytes())
		if err != nil || !slices.Equal(back.Columns[0].Categories, names) || file.Len() > 2000 {
			t.Errorf("%d names do not come back from a small file (%d bytes): %v", len(names), file.Len(), err)
		}
	}
	for _, damaged := range []string{"-1", "1000000", "[1]", "{"} {
		if _, err := decodeCategories(damaged, 1<<20); err == nil {
			t.Errorf("%s was accepted", damaged)
		}
	}
}
