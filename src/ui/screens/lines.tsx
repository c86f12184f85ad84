import {Box, Text} from 'ink';
import {createContext, useContext} from 'react';
import {plainStyle} from '../../render/style.ts';
import {themeFor} from '../drawing/theme.ts';
import type {Theme} from '../drawing/theme.ts';

export const ThemeContext = createContext(themeFor(plainStyle));

export function useTheme(): Theme {
  return useContext(ThemeContext);
}

/** Lines that are already styled, cut to a width so that Ink never wraps one. */
export function Lines({lines, width}: {lines: readonly string[]; width: number}) {
  const theme = useTheme();
  return (
    <Box flexDirection="column" flexShrink={0} width={width}>
      {lines.map((line, at) => (
        // Ink gives an empty text no height.
        <Text key={at}>{theme.cut(line, width) || ' '}</Text>
      ))}
    </Box>
  );
}
