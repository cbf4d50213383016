interface Turn {
  readonly file: string;
  readonly purpose: "read" | "write";
  readonly ended: Promise<void>;
}

const turns = new Set<Turn>();

/** Waits until this process's earlier uses of a file are out of the way, and gives what ends this one. Reads may overlap. */
export async function turnAt(file: string, purpose: Turn["purpose"]): Promise<() => void> {
  const before = [...turns].filter((other) => other.file === file && [purpose, other.purpose].includes("write"));
  let end = () => {};
  const ended = new Promise<void>((resolve) => {
    end = resolve;
  });
  const turn = { file, purpose, ended };
  turns.add(turn);
  await Promise.all(before.map((other) => other.ended));
  return () => {
    turns.delete(turn);
    end();
  };
}
