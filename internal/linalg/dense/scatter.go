package dense

// ScatterAddLower adds entry (i, j) of from, on and below its diagonal, to entry
// (slots[i], slots[j]) of to. The slots ascend. Entries above the diagonal of to
// are left with arbitrary values.
func ScatterAddLower(to Matrix, slots []int32, from Matrix) {
	j := 0
	for ; j+4 <= from.Cols; j += 4 {
		rows := slots[j:from.Rows]
		t0, t1, t2, t3 := to.Col(int(rows[0])), to.Col(int(rows[1])), to.Col(int(rows[2])), to.Col(int(rows[3]))
		f0, f1, f2, f3 := from.Col(j)[j:], from.Col(j + 1)[j:], from.Col(j + 2)[j:], from.Col(j + 3)[j:]
		for i, slot := range rows {
			t0[slot] += f0[i]
			t1[slot] += f1[i]
			t2[slot] += f2[i]
			t3[slot] += f3[i]
		}
	}
	for ; j < from.Cols; j++ {
		column, values := to.Col(int(slots[j])), from.Col(j)[j:]
		for i, slot := range slots[j:from.Rows] {
			column[slot] += values[i]
		}
	}
}
