import { ConsentApp } from '../../components/consent/consent-app.tsx';
import { firstAnswers } from '../../components/consent/first-answers.ts';
import { mount } from '../../components/kit/mount.tsx';

mount(<ConsentApp />, firstAnswers());
