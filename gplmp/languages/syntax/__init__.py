"""What the grammars share: tokens, numbers, arithmetic and brackets."""
