version: v2
lint:
  use: [STANDARD, COMMENT_ENUM, COMMENT_MESSAGE]
breaking:
  use: [FILE]
