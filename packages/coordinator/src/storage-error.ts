/** Results or outputs cannot be stored or read back. The message is fit to print as it is. */
export class StorageError extends Error {
  override readonly name: string = 'StorageError';
}

export class JournalLockedError extends StorageError {
  override readonly name = 'JournalLockedError';
}

const CAUSES: Readonly<Record<string, string>> = {
  ENOSPC: 'the disk is full. Free some space',
  EDQUOT: 'the disk quota is used up. Free some space',
  EFBIG: 'the file has reached the largest size allowed. Raise the limit (ulimit -f)',
  EACCES: 'permission is denied. Allow writing there, or choose another output folder,',
  EPERM: 'permission is denied. Allow writing there, or choose another output folder,',
  EROFS: 'the file system is read-only. Choose another output folder',
  ENOTDIR: 'part of that path is a file. Choose another output folder',
  EEXIST: 'part of that path is a file. Choose another output folder',
  EISDIR: 'a folder has that name. Move it away',
};

/** Words the operating system's refusal to write `path`. Any other error passes through. */
export function writeFailure(path: string, error: unknown): unknown {
  if (!(error instanceof Error && 'syscall' in error && 'code' in error)) return error;
  const cause = CAUSES[String(error.code)] ?? `${error.message}. Put that right`;
  return new StorageError(`Cannot write ${path}: ${cause} and run again; recorded results are kept.`, {
    cause: error,
  });
}
