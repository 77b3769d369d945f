/** The codes of the characters that the readers look for. */
export const Char = {
  Tab: 9,
  Newline: 10,
  Return: 13,
  Space: 32,
  Quote: 34,
  Comma: 44,
  Minus: 45,
  Point: 46,
  Zero: 48,
  OpenList: 91,
  Backslash: 92,
  CloseList: 93,
  LowerE: 101,
  OpenObject: 123,
  CloseObject: 125,
} as const;
