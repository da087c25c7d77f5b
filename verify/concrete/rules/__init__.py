"""The rules for reinforced concrete: pure functions of a section and of arrays of forces in kN and kNm."""
