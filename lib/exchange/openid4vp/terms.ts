import * as v from 'valibot';
import { malformed, quote } from '../../common/errors.ts';
import { asList, isJsonObject, type JsonObject } from '../../common/json.ts';
import { jsonObject, nonEmptyString, validate } from '../../common/validate.ts';
import { hasFormatsFor } from '../dcql/match.ts';
import { parseDcql } from '../dcql/query.ts';
import { parseDefinition } from '../presentation-exchange/definition.ts';
import { formatsForDefinition, namesKnownFormat, readAlgorithms } from './metadata.ts';
import { unsupported } from './refusal.ts';
import type { VpRequest } from './request.ts';

const MAX_NONCE_LENGTH = 1024;

const noFormat = (): Error =>
  unsupported('vp_formats_not_supported', 'The request needs a format that this wallet lacks');

/** Whether some descriptor takes a format that this wallet has. */
function allowsKnownFormat({ format, input_descriptors }: JsonObject): boolean {
  return asList(input_descriptors).some((descriptor) => {
    const formats = (isJsonObject(descriptor) && descriptor.format) || format;
    return !isJsonObject(formats) || Object.keys(formats).length === 0 || namesKnownFormat(formats);
  });
}

export function readQuery(parameters: JsonObject): VpRequest['query'] {
  const { dcql_query, presentation_definition, scope } = parameters;
  // In 1.0 a definition is an unknown parameter, which verifiers send along for older wallets.
  if (dcql_query === undefined) {
    if (presentation_definition === undefined) {
      // A scope alone stands for a query that was agreed beforehand.
      if (scope !== undefined) throw unsupported('invalid_scope', `The scope ${quote(scope)} is not supported`);
      throw malformed('The request must have either dcql_query or presentation_definition');
    }
    const definition = validate(jsonObject, presentation_definition, 'presentation_definition');
    parseDefinition(definition);
    if (!allowsKnownFormat(definition)) throw noFormat();
    const format = definition.format ? undefined : formatsForDefinition(parameters);
    return { definition: format ? { ...definition, format } : definition };
  }
  const dcql = parseDcql(dcql_query);
  if (!hasFormatsFor(dcql)) throw noFormat();
  return { dcql };
}

/** What a request asks, by whichever way it came. */
export function readTerms(parameters: JsonObject): Pick<VpRequest, 'nonce' | 'query' | 'algorithms'> {
  const { response_type } = parameters;
  if (validate(v.string(), response_type, 'response_type') !== 'vp_token') {
    throw unsupported('unsupported_response_type', `The response type ${quote(response_type)} is not supported`);
  }
  if (parameters.transaction_data !== undefined) {
    throw unsupported('invalid_transaction_data', 'This wallet cannot authorise transactions (transaction_data)');
  }
  return {
    nonce: validate(v.pipe(nonEmptyString, v.maxLength(MAX_NONCE_LENGTH)), parameters.nonce, 'nonce'),
    query: readQuery(parameters),
    algorithms: readAlgorithms(parameters),
  };
}
