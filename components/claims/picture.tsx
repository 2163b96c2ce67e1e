import { type ReactNode, useMemo, useState } from 'react';
import { drawable } from '../../lib/credentials/picture.ts';

interface PictureProps {
  /** Someone else's `data:` URL. Any other address is not loaded. */
  url: string | undefined;
  className: string;
  alt?: string;
  /** In place of a picture that cannot be drawn. */
  children?: ReactNode;
}

export function Picture({ url, className, alt = '', children }: PictureProps): ReactNode {
  const source = useMemo(() => drawable(url), [url]);
  const [broken, setBroken] = useState<string>();
  if (!source || source === broken) return children;
  return <img className={className} src={source} alt={alt} decoding="async" onError={() => setBroken(source)} />;
}
